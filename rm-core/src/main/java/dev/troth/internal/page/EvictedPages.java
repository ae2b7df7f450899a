package dev.troth.internal.page;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Where the changed pages lie that have left the cache, until a checkpoint puts them into the map.
 * One transaction can change any number of pages, so each costs 16 bytes here and not a frame.
 */
final class EvictedPages {
  private static final int PER_CHUNK = 256;

  /** For each page its block and checksum, and then its birth. */
  private final Map<Long, long[]> chunks = new HashMap<>();

  void add(Frame frame) {
    long[] chunk = chunks.computeIfAbsent(frame.id / PER_CHUNK, unused -> new long[2 * PER_CHUNK]);
    chunk[slot(frame.id)] =
        (long) frame.ref.block() << Integer.SIZE | Integer.toUnsignedLong(frame.ref.checksum());
    chunk[slot(frame.id) + 1] = frame.born;
  }

  /** Returns a page's block, or none if the page is not here. */
  BlockRef ref(long id) {
    long[] chunk = chunks.get(id / PER_CHUNK);
    long packed = chunk == null ? 0 : chunk[slot(id)];
    return packed == 0
        ? BlockRef.NONE
        : new BlockRef((int) (packed >>> Integer.SIZE), (int) packed);
  }

  /** Returns a new frame with no content for a page, or null if the page is not here. */
  @Nullable Frame frame(long id) {
    BlockRef ref = ref(id);
    return ref.isNone() ? null : new Frame(id, chunk(id)[slot(id) + 1], ref);
  }

  /** Like {@link #frame}, and forgets the page. */
  @Nullable Frame take(long id) {
    Frame frame = frame(id);
    if (frame != null) {
      chunk(id)[slot(id)] = 0;
    }
    return frame;
  }

  private long[] chunk(long id) {
    return requireNonNull(chunks.get(id / PER_CHUNK));
  }

  private static int slot(long id) {
    return 2 * (int) (id % PER_CHUNK);
  }
}
