package dev.troth.internal.io;

import java.time.Duration;

/** The end of the engine's threads. */
public final class Threads {
  private Threads() {}

  /** Returns when a thread is gone, whatever interrupts come, and prods it at each interval. */
  public static void join(Thread thread, Duration interval, Runnable prod) {
    boolean interrupted = false;
    while (thread.isAlive()) {
      try {
        thread.join(interval.toMillis());
        prod.run();
      } catch (InterruptedException e) {
        interrupted = true;
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
