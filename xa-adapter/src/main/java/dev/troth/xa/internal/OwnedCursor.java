package dev.troth.xa.internal;

import dev.troth.Cursor;
import dev.troth.InvalidStateException;
import java.util.function.Consumer;

/** A cursor that tells its owner when it has run out or is closed. Any thread may close it. */
final class OwnedCursor<K, V> implements Cursor<K, V> {
  private final Cursor<K, V> cursor;
  private final Consumer<OwnedCursor<K, V>> onEnd;
  private boolean exhausted;
  private volatile boolean closed;

  OwnedCursor(Cursor<K, V> cursor, Consumer<OwnedCursor<K, V>> onEnd) {
    this.cursor = cursor;
    this.onEnd = onEnd;
  }

  @Override
  public boolean next() {
    ensureOpen();
    if (!exhausted && !cursor.next()) {
      exhausted = true;
      onEnd.accept(this);
    }
    return !exhausted;
  }

  @Override
  public K key() {
    return onRecord().key();
  }

  @Override
  public V value() {
    return onRecord().value();
  }

  @Override
  public void close() {
    closed = true;
    cursor.close();
    onEnd.accept(this);
  }

  private Cursor<K, V> onRecord() {
    ensureOpen();
    if (exhausted) {
      throw new InvalidStateException("The cursor is past its last record");
    }
    return cursor;
  }

  private void ensureOpen() {
    if (closed) {
      throw new InvalidStateException(
          "The cursor is closed, by itself or with its session or connection");
    }
  }
}
