package dev.troth.internal.txn;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/** A scan in a transaction, which holds the value that it stands on. */
abstract class HeldCursor<K, V> extends BaseCursor<K, V> {
  final Txn txn;
  final TxnScans scans;
  private final TxnReads reads;
  private byte[] key = {};
  private @Nullable HeldValue value;

  HeldCursor(Txn txn, Coding<K, V> coding, TxnReads reads) {
    super(coding);
    this.txn = txn;
    this.scans = new TxnScans(txn, coding.definition());
    this.reads = reads;
  }

  /** Moves to a key, and returns whether the transaction sees a value for it. */
  final boolean moveTo(byte[] next) {
    letGo();
    key = next;
    value = reads.hold(next);
    return value != null;
  }

  @Override
  void release() {
    letGo();
  }

  @Override
  final void ensureValid() {
    txn.ensureActive();
  }

  @Override
  final byte[] keyBytes() {
    return key.clone();
  }

  @Override
  final byte[] valueBytes() {
    return requireNonNull(value).toArray();
  }

  private void letGo() {
    HeldValue held = value;
    if (held != null) {
      held.close();
    }
  }
}
