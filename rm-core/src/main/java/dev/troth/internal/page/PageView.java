package dev.troth.internal.page;

import dev.troth.spi.Pages;

/** Pages as the engine reads them. */
public interface PageView extends Pages {
  /** Returns a number that the count of pages does not exceed, to bound what a bad length costs. */
  long mostPages();
}
