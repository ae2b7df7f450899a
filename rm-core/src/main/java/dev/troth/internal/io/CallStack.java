package dev.troth.internal.io;

/**
 * Throws StackOverflowError early, where that does no harm. It takes up to a microsecond or so, and
 * is for calls that wait for the disk anyway.
 */
public final class CallStack {
  private CallStack() {}

  /** Makes sure of 16 KiB or more, in which a commit's calls to files fit too. */
  public static void requireRoomForCommit() {
    long unused = descend(512, 1, 2);
  }

  /** Makes sure of 3 KiB or more. */
  static void requireRoomForFile() {
    long unused = descend(96, 1, 2);
  }

  /** The numbers outlive the call, so that the compiler can neither shrink a frame nor drop it. */
  private static long descend(int frames, long a, long b) {
    return frames == 0 ? a : (descend(frames - 1, a + b, a) ^ a) * b;
  }
}
