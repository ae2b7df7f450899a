package dev.troth.internal.page;

import dev.troth.StoreDamagedException;
import java.util.function.Predicate;

/** One consistent state of the pages. */
public interface Pages {
  int SIZE = 8192;

  /** Returns a page, which the caller must not change. */
  byte[] read(long id);

  /**
   * Like {@link #read(long)}, for a page that is damaged unless it has a layout. A checksum shows
   * only that a page is as it was written. The test runs once for each version that enters the
   * cache, so all readers of a page must agree on it.
   */
  byte[] read(long id, Predicate<byte[]> layout);

  /** Returns a number that the count of pages does not exceed, to bound what a bad length costs. */
  long mostPages();

  /** Returns the error for a page whose content makes no sense. */
  StoreDamagedException damaged(long id, String detail);
}
