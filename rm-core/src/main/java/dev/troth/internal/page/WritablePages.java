package dev.troth.internal.page;

/** The newest state of the pages, for the one thread that changes it. */
public interface WritablePages extends Pages {

  /**
   * Returns a page to change in place until the next {@link #letGo}. The array may be another than
   * {@link #read} returned before.
   */
  byte[] write(long id);

  /** Adds a page of zeros under the lowest unused id, which in a new store is 0. */
  long allocate();

  void free(long id);

  /** Declares that the caller holds no page for writing, so changed pages may leave the cache. */
  void letGo();
}
