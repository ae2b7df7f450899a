package dev.troth.internal.io;

/** Releases resources on the way out of a failure. */
public final class Cleanup {
  private Cleanup() {}

  /** Closes {@code resource} without letting a second failure hide the first. */
  public static void after(Throwable failure, AutoCloseable resource) {
    try {
      resource.close();
    } catch (Exception e) {
      failure.addSuppressed(e);
    }
  }
}
