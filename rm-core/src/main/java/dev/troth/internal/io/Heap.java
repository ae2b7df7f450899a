package dev.troth.internal.io;

import org.jspecify.annotations.Nullable;

/** The heap, which the engine shares with its host. */
public final class Heap {
  private static final int RESERVE_BYTES = 256 << 10;

  @SuppressWarnings("UnusedVariable") // It keeps the compiler from removing the allocation.
  private static volatile byte @Nullable [] reserve;

  private Heap() {}

  /**
   * Throws if the heap is full. Work that can wait calls this first, because running out in the
   * middle of it would stop the store.
   */
  public static void requireRoom() {
    reserve = new byte[RESERVE_BYTES];
    reserve = null;
  }
}
