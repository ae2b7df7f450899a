package dev.troth.internal.page;

import org.jspecify.annotations.Nullable;

/**
 * Where the changed pages lie that have left the cache, until a checkpoint puts them into the map.
 * One transaction can change any number of pages, so each costs 16 bytes here and not a frame.
 */
final class EvictedPages {
  private final PageNumbers refs = new PageNumbers();
  private final PageNumbers births = new PageNumbers();

  void add(Frame frame) {
    births.set(frame.id, frame.born);
    refs.set(frame.id, frame.ref.pack());
  }

  void remove(long id) {
    if (refs.get(id) != 0) {
      refs.set(id, 0);
    }
  }

  /** Returns a page's block, or none if the page is not here. */
  BlockRef ref(long id) {
    return BlockRef.unpack(refs.get(id));
  }

  /** Returns a new frame with no content for a page, or null if the page is not here. */
  @Nullable Frame frame(long id) {
    BlockRef ref = ref(id);
    return ref.isNone() ? null : new Frame(id, births.get(id), ref);
  }
}
