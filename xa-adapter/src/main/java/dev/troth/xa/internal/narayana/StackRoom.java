package dev.troth.xa.internal.narayana;

/**
 * Runs out of stack before a call into Narayana, instead of inside it. Narayana and the drivers use
 * the JDK's locks, and a StackOverflowError can leave those held for ever.
 */
final class StackRoom {
  /** About 30 KB once compiled, and more before. */
  private static final int FRAMES = 300;

  private StackRoom() {}

  /** Throws StackOverflowError if there is too little left for a commit. */
  static void ensure() {
    long unused = descend(FRAMES, 1, 2, 3, 4, 5, 6, 7, 8);
  }

  /** The arguments are needed after the call, so every frame must have room for them. */
  private static long descend(
      int frames, long a, long b, long c, long d, long e, long f, long g, long h) {
    if (frames == 0) {
      return a;
    }
    long below = descend(frames - 1, b, c, d, e, f, g, h, a + frames);
    return ((((below ^ a) * b ^ c) * d ^ e) * f ^ g) * h;
  }
}
