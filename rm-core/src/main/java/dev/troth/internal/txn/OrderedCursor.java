package dev.troth.internal.txn;

import dev.troth.internal.io.KeySpan;
import dev.troth.internal.lock.LockMode;
import dev.troth.internal.lock.Target;
import org.jspecify.annotations.Nullable;

/**
 * A scan in a transaction. It keeps only the span that lies ahead, so any write may happen between
 * two steps, and it locks only what it has passed.
 */
final class OrderedCursor<K, V> extends HeldCursor<K, V> {
  private final boolean reverse;
  private KeySpan ahead;

  OrderedCursor(Txn txn, Coding<K, V> coding, TxnReads reads, KeySpan span, boolean reverse) {
    super(txn, coding, reads);
    this.reverse = reverse;
    this.ahead = span;
  }

  @Override
  boolean advance() {
    while (!ahead.isEmpty()) {
      byte[] next = lockThroughNextKey();
      if (next == null) {
        return false;
      }
      boolean found = moveTo(next);
      ahead = ahead.beyond(next, reverse);
      if (found) {
        return true;
      }
    }
    return false;
  }

  /**
   * The next key is known only once the gap before it is locked, so this looks, locks and looks.
   */
  private byte @Nullable [] lockThroughNextKey() {
    byte[] guess = reads.firstKey(ahead, reverse);
    while (true) {
      KeySpan span = guess == null ? ahead : ahead.through(guess, reverse);
      byte[] end = guess;
      Locking.acquire(
          txn,
          coding.table(),
          new Target.Span(span),
          LockMode.SHARED,
          () -> coding.describeScan(end));
      guess = reads.firstKey(ahead, reverse);
      if (end == null || (guess != null && span.contains(guess))) {
        return guess;
      }
    }
  }
}
