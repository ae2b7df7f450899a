package dev.troth.xa.internal;

import dev.troth.Cursor;
import java.io.InputStream;
import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.WeakReference;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * One workspace's cursors and streams that were opened outside a branch, and hold locks of their
 * own. Thread-safe.
 *
 * <p>They are held weakly. One that the user has dropped keeps no memory, and its transaction ends
 * when the next is opened, if its timeout has not come first.
 */
final class Readers {
  private final Runnable ensureOwnerOpen;
  private final Set<Entry> open = ConcurrentHashMap.newKeySet();
  private final ReferenceQueue<Reader> dropped = new ReferenceQueue<>();

  /** A cursor or a stream. */
  interface Reader {
    void close();
  }

  private final class Entry extends WeakReference<Reader> {
    private final Runnable release;

    Entry(Reader reader, Runnable release) {
      super(reader, dropped);
      this.release = release;
    }

    void end() {
      release.run();
      open.remove(this);
    }
  }

  Readers(Runnable ensureOwnerOpen) {
    this.ensureOwnerOpen = ensureOwnerOpen;
  }

  <K, V> Cursor<K, V> track(Cursor<K, V> cursor) {
    Runnable release = cursor instanceof OwnedCursor<K, V> owned ? owned.release() : null;
    if (release == null) {
      return new OwnedCursor<>(cursor, ensureOwnerOpen, null);
    }
    return new OwnedCursor<>(cursor, ensureOwnerOpen, add((Reader) cursor, release));
  }

  @Nullable InputStream track(@Nullable InputStream input) {
    return input instanceof OwnedInput owned
        ? new OwnedInput(owned, add(owned, owned.release()))
        : input;
  }

  /**
   * Returns what ends the reader's transaction and forgets it. That does not refer to the reader.
   */
  private Runnable add(Reader reader, Runnable release) {
    for (Reference<?> gone = dropped.poll(); gone instanceof Entry entry; gone = dropped.poll()) {
      entry.end();
    }
    Entry entry = new Entry(reader, release);
    open.add(entry);
    return entry::end;
  }

  void closeAll() {
    for (Entry entry : open) {
      Reader reader = entry.get();
      if (reader != null) {
        reader.close();
      }
      entry.end();
    }
  }
}
