package dev.troth.internal.txn;

import dev.troth.internal.lock.LockMode;
import dev.troth.internal.lock.Target;
import dev.troth.internal.table.KeySpan;
import org.jspecify.annotations.Nullable;

/**
 * A scan in a transaction. It keeps only the span that lies ahead, so any write may happen between
 * two steps, and it locks only what it has passed.
 */
final class TxnCursor<K, V> extends BaseCursor<K, V> {
  private final Txn txn;
  private final TxnRecords records;
  private final boolean reverse;
  private KeySpan ahead;
  private byte[] key = {};
  private byte[] value = {};

  TxnCursor(Txn txn, Coding<K, V> coding, TxnRecords records, KeySpan span, boolean reverse) {
    super(coding);
    this.txn = txn;
    this.records = records;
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
      byte[] found = records.get(next);
      ahead = ahead.beyond(next, reverse);
      if (found != null) {
        key = next;
        value = found;
        return true;
      }
    }
    return false;
  }

  /**
   * The next key is known only once the gap before it is locked, so this looks, locks and looks.
   */
  private byte @Nullable [] lockThroughNextKey() {
    byte[] guess = records.firstKey(ahead, reverse);
    while (true) {
      KeySpan span = guess == null ? ahead : ahead.through(guess, reverse);
      byte[] end = guess;
      Locking.acquire(
          txn,
          coding.table(),
          new Target.Span(span),
          LockMode.SHARED,
          () -> coding.describeScan(end));
      guess = records.firstKey(ahead, reverse);
      if (end == null || (guess != null && span.contains(guess))) {
        return guess;
      }
    }
  }

  @Override
  void ensureValid() {
    txn.ensureActive();
  }

  @Override
  byte[] keyBytes() {
    return key.clone();
  }

  @Override
  byte[] valueBytes() {
    return value.clone();
  }
}
