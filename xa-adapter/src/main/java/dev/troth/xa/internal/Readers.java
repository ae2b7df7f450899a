package dev.troth.xa.internal;

import dev.troth.Cursor;
import java.io.InputStream;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * One workspace's cursors and streams that were opened outside a branch, and hold locks of their
 * own.
 */
final class Readers {
  private final Runnable ensureOwnerOpen;
  private final Set<OwnedCursor<?, ?>> cursors = ConcurrentHashMap.newKeySet();
  private final Set<OwnedInput> inputs = ConcurrentHashMap.newKeySet();

  Readers(Runnable ensureOwnerOpen) {
    this.ensureOwnerOpen = ensureOwnerOpen;
  }

  <K, V> Cursor<K, V> track(Cursor<K, V> cursor) {
    if (!OwnedCursor.needsEnding(cursor)) {
      return new OwnedCursor<>(cursor, ensureOwnerOpen, null);
    }
    OwnedCursor<K, V> tracked = new OwnedCursor<>(cursor, ensureOwnerOpen, cursors::remove);
    cursors.add(tracked);
    return tracked;
  }

  @Nullable InputStream track(@Nullable InputStream input) {
    if (!(input instanceof OwnedInput)) {
      return input;
    }
    OwnedInput tracked = new OwnedInput(input, inputs::remove);
    inputs.add(tracked);
    return tracked;
  }

  void closeAll() {
    cursors.forEach(OwnedCursor::close);
    inputs.forEach(OwnedInput::close);
  }
}
