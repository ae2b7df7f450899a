package dev.troth.xa.internal;

import dev.troth.Cursor;
import dev.troth.InvalidStateException;
import java.lang.ref.Reference;
import org.jspecify.annotations.Nullable;

/** A cursor that is of use only while its owner is. Any thread may close it. */
final class OwnedCursor<K, V> implements Cursor<K, V>, Readers.Reader {
  private final Cursor<K, V> cursor;
  private final Runnable ensureOwnerOpen;
  private final @Nullable Runnable release;
  private boolean exhausted;
  private volatile boolean closed;

  /** {@code release} runs when it has run out or is closed, and is null inside a branch. */
  OwnedCursor(Cursor<K, V> cursor, Runnable ensureOwnerOpen, @Nullable Runnable release) {
    this.cursor = cursor;
    this.ensureOwnerOpen = ensureOwnerOpen;
    this.release = release;
  }

  /** Returns what frees its locks, or null if the end of its branch does. */
  @Nullable Runnable release() {
    return release;
  }

  // The fences keep the cursor from counting as dropped during its last call.

  @Override
  public boolean next() {
    try {
      ensureOpen();
      if (!exhausted && !cursor.next()) {
        exhausted = true;
        end();
      }
      return !exhausted;
    } finally {
      Reference.reachabilityFence(this);
    }
  }

  @Override
  public K key() {
    try {
      return onRecord().key();
    } finally {
      Reference.reachabilityFence(this);
    }
  }

  @Override
  public V value() {
    try {
      return onRecord().value();
    } finally {
      Reference.reachabilityFence(this);
    }
  }

  @Override
  public void close() {
    closed = true;
    cursor.close();
    end();
  }

  private void end() {
    if (release != null) {
      release.run();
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
