package dev.troth.xa.internal;

import dev.troth.Cursor;
import dev.troth.InvalidStateException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A cursor that is of use only while its owner is. Any thread may close it. */
final class OwnedCursor<K, V> implements Cursor<K, V> {
  private final Cursor<K, V> cursor;
  private final Runnable ensureOwnerOpen;
  private final @Nullable Consumer<OwnedCursor<K, V>> onEnd;
  private boolean exhausted;
  private volatile boolean closed;

  /** {@code onEnd} is told when it has run out or is closed, and is null if nothing needs that. */
  OwnedCursor(
      Cursor<K, V> cursor, Runnable ensureOwnerOpen, @Nullable Consumer<OwnedCursor<K, V>> onEnd) {
    this.cursor = cursor;
    this.ensureOwnerOpen = ensureOwnerOpen;
    this.onEnd = onEnd;
  }

  /** Returns whether a cursor holds something that no branch's end will free. */
  static boolean needsEnding(Cursor<?, ?> cursor) {
    return cursor instanceof OwnedCursor<?, ?> owned && owned.onEnd != null;
  }

  @Override
  public boolean next() {
    ensureOpen();
    if (!exhausted && !cursor.next()) {
      exhausted = true;
      end();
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
    end();
  }

  private void end() {
    if (onEnd != null) {
      onEnd.accept(this);
    }
  }

  private Cursor<K, V> onRecord() {
    ensureOpen();
    if (exhausted) {
      throw new InvalidStateException("The cursor is past its last record");
    }
    return cursor;
  }

  private void ensureOpen() {
    ensureOwnerOpen.run();
    if (closed) {
      throw new InvalidStateException("The cursor is closed");
    }
  }
}
