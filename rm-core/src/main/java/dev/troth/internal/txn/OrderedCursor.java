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
    KeySpan start = ahead;
    long version = scans.version();
    boolean passedRemoved = false;
    byte[] found = null;
    while (found == null && !ahead.isEmpty()) {
      byte[] next = lockThroughNextKey();
      if (next == null) {
        break;
      }
      found = moveTo(next) ? next : null;
      passedRemoved |= found == null;
      ahead = found == null ? ahead.beyond(next, reverse) : ahead;
    }
    if (passedRemoved) {
      KeySpan gap = found == null ? start : start.beyond(found, !reverse);
      scans.rememberGap(version, gap);
    }
    ahead = found == null ? ahead : ahead.beyond(found, reverse);
    return found != null;
  }

  /**
   * The next key is known only once the gap before it is locked, so this looks, locks and looks.
   */
  private byte @Nullable [] lockThroughNextKey() {
    byte[] guess = scans.firstKey(ahead, reverse);
    while (true) {
      KeySpan span = guess == null ? ahead : ahead.through(guess, reverse);
      byte[] end = guess;
      Locking.acquire(
          txn,
          coding.table(),
          new Target.Span(span),
          LockMode.SHARED,
          () -> coding.describeScan(end));
      guess = scans.firstKey(ahead, reverse);
      if (end == null || (guess != null && span.contains(guess))) {
        return guess;
      }
    }
  }
}
