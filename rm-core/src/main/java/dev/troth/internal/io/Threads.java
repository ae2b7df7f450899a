package dev.troth.internal.io;

import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** Waits that no interrupt ends. Each keeps the interrupt flag for the caller. */
public final class Threads {
  /** The longest that a wait is prolonged if an Error has kept another thread from ending it. */
  private static final long RECHECK_NANOS = 100_000_000;

  private Threads() {}

  /** Parks until a condition holds. Whoever makes it hold should unpark the thread. */
  public static void await(BooleanSupplier condition) {
    boolean interrupted = false;
    while (!condition.getAsBoolean()) {
      LockSupport.parkNanos(RECHECK_NANOS);
      interrupted |= Thread.interrupted();
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  /** Returns when a thread other than the caller is gone, and prods it at each interval. */
  public static void join(Thread thread, Duration interval, Runnable prod) {
    boolean interrupted = false;
    while (thread.isAlive() && thread != Thread.currentThread()) {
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
