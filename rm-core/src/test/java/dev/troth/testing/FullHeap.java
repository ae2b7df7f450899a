package dev.troth.testing;

/** Fills the heap of a test's child JVM, as another part of a program might. */
public final class FullHeap {
  @SuppressWarnings("UnusedVariable") // It keeps the heap full.
  private static Object[] filling;

  private FullHeap() {}

  /** Leaves about so many bytes free. */
  public static void fill(int spareBytes) {
    Object[] spare = {new byte[spareBytes]};
    for (int size = 1 << 12; size > 0; size >>= 3) {
      try {
        while (true) {
          Object[] link = new Object[size];
          link[0] = filling;
          filling = link;
        }
      } catch (OutOfMemoryError full) {
        // Smaller pieces may still fit.
      }
    }
    spare[0] = null;
  }

  public static void release() {
    filling = null;
  }
}
