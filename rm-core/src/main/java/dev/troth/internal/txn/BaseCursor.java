package dev.troth.internal.txn;

import dev.troth.Cursor;
import dev.troth.InvalidStateException;

/** What all cursors share: when they may be used, and decoding. */
abstract class BaseCursor<K, V> implements Cursor<K, V> {
  final Coding<K, V> coding;
  private boolean onRecord;
  private boolean finished;
  private boolean closed;

  BaseCursor(Coding<K, V> coding) {
    this.coding = coding;
  }

  /** Throws if the transaction or snapshot has ended. */
  abstract void ensureValid();

  abstract boolean advance();

  /** Returns the present key in an array that the caller may keep. */
  abstract byte[] keyBytes();

  /** Returns the present value in an array that the caller may keep. */
  abstract byte[] valueBytes();

  /** Frees what it holds, when it has run out or is closed. May be called again. */
  void release() {}

  @Override
  public final boolean next() {
    ensureOpen();
    onRecord = false;
    if (!finished) {
      onRecord = advance();
      finished = !onRecord;
      if (finished) {
        release();
      }
    }
    return onRecord;
  }

  @Override
  public final K key() {
    ensureOnRecord();
    return coding.decodeKey(keyBytes());
  }

  @Override
  public final V value() {
    ensureOnRecord();
    return coding.decodeValue(valueBytes());
  }

  @Override
  public final void close() {
    closed = true;
    release();
  }

  private void ensureOnRecord() {
    ensureOpen();
    if (!onRecord) {
      throw new InvalidStateException(
          "The cursor is on no record; read it only after next() has returned true");
    }
  }

  private void ensureOpen() {
    if (closed) {
      throw new InvalidStateException("The cursor is closed; begin a new scan");
    }
    ensureValid();
  }
}
