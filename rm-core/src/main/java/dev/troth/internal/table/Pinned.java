package dev.troth.internal.table;

import org.jspecify.annotations.Nullable;

/**
 * A value that stays as it is until this is closed.
 *
 * @param snapshot what keeps its pages, or null if it needs none
 */
public record Pinned(Content content, @Nullable TableSnapshot snapshot) implements AutoCloseable {
  @Override
  public void close() {
    if (snapshot != null) {
      snapshot.close();
    }
  }
}
