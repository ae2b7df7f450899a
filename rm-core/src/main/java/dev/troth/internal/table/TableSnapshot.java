package dev.troth.internal.table;

import dev.troth.internal.page.PageSnapshot;

/** The tables as they were at one moment. */
public record TableSnapshot(Catalog catalog, PageSnapshot pages) implements AutoCloseable {
  @Override
  public void close() {
    pages.close();
  }
}
