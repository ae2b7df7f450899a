package dev.troth.spi;

/** The newest state of a store's pages, for the one thread that is changing it. */
public interface WritablePages extends Pages {
  /**
   * Returns a page to change in place, until the access method returns. An array that {@link #read}
   * gave for this page before may be an old copy from now on.
   */
  byte[] write(long id);

  /** Adds a page of zeros, and returns its id. */
  long allocate();

  /** Gives up a page. Its id may be given out again. */
  void free(long id);
}
