package dev.troth.internal.page;

import org.jspecify.annotations.Nullable;

/**
 * Where the changed pages lie that have left the cache, until a checkpoint puts them into the map.
 * One transaction can change any number of pages, so each costs 8 or 16 bytes here and not a frame.
 */
final class EvictedPages {
  private static final int PAGES_PER_RUN = 256;

  private final PageNumbers refs = new PageNumbers();

  /**
   * The births that differ from the usual one of their run of pages. A large batch has only one.
   */
  private final PageNumbers births = new PageNumbers();

  private final PageNumbers usualBirths = new PageNumbers();

  void add(Frame frame) {
    // Zero stands for none, so each birth is kept as one more than it is.
    long run = frame.id / PAGES_PER_RUN;
    if (usualBirths.get(run) == 0) {
      usualBirths.set(run, frame.born + 1);
    }
    births.set(frame.id, usualBirths.get(run) == frame.born + 1 ? 0 : frame.born + 1);
    refs.set(frame.id, frame.ref.pack());
  }

  void remove(long id) {
    refs.set(id, 0);
  }

  /** Returns a page's block, or none if the page is not here. */
  BlockRef ref(long id) {
    return BlockRef.unpack(refs.get(id));
  }

  /** Returns a new frame with no content for a page, or null if the page is not here. */
  @Nullable Frame frame(long id) {
    BlockRef ref = ref(id);
    if (ref.isNone()) {
      return null;
    }
    long birth = births.get(id) != 0 ? births.get(id) : usualBirths.get(id / PAGES_PER_RUN);
    return new Frame(id, birth - 1, ref);
  }
}
