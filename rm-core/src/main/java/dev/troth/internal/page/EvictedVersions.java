package dev.troth.internal.page;

import java.util.function.Consumer;

/**
 * Where replaced versions of pages lie that have left the cache, and that the same snapshots see.
 * Each costs eight bytes here and not a frame.
 */
final class EvictedVersions {
  /** The snapshots from this epoch up to, but not including, {@link #died} see them. */
  final long born;

  final long died;

  private final PageNumbers refs = new PageNumbers();
  private long size;

  EvictedVersions(long born, long died) {
    this.born = born;
    this.died = died;
  }

  boolean areSeenIn(long epoch) {
    return born <= epoch && epoch < died;
  }

  long size() {
    return size;
  }

  boolean contains(long id) {
    return refs.get(id) != 0;
  }

  void add(Frame frame) {
    refs.set(frame.id, frame.ref.pack());
    size++;
  }

  /** Forgets a version that is here, and returns a new frame with no content for it. */
  Frame take(long id) {
    Frame frame = new Frame(id, born, BlockRef.unpack(refs.get(id)));
    refs.set(id, 0);
    size--;
    return frame;
  }

  void forEachBlock(Consumer<BlockRef> action) {
    refs.numbers().mapToObj(BlockRef::unpack).forEach(action);
  }
}
