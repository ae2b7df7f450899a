package dev.troth.internal.page;

import dev.troth.StoreDamagedException;

/** One consistent state of the pages. */
public interface Pages {
  int SIZE = 8192;

  /** Returns a page, which the caller must not change. */
  byte[] read(long id);

  /** Returns the error for a page whose content makes no sense. */
  StoreDamagedException damaged(long id, String detail);
}
