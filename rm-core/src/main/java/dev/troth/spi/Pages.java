package dev.troth.spi;

import dev.troth.StoreDamagedException;
import java.util.function.Predicate;

/**
 * One consistent state of a store's pages. A page's id is positive and never changes. For one
 * thread at a time, and valid for the call that was given it and the scan that this returns.
 */
public interface Pages {
  /** The length of every page. */
  int SIZE = 8192;

  /**
   * Returns a page, which the caller must not change.
   *
   * @throws StoreDamagedException if it does not exist or fails its checksum
   */
  byte[] read(long id);

  /**
   * Like {@link #read(long)}, and reports damage unless the page passes a test. If {@code layout}
   * is a constant, it runs only when the page enters the cache or is first read after its
   * allocation.
   */
  byte[] read(long id, Predicate<byte[]> layout);

  /**
   * Returns the error to throw for a page whose content makes no sense.
   *
   * @param detail the rest of a sentence about the page, such as "has a key out of order"
   */
  StoreDamagedException damaged(long id, String detail);
}
