package dev.troth.xa.internal;

import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** Waits that an interrupt does not end. The interrupt is kept for the caller. */
public final class Uninterruptibly {
  private static final long POLL_NANOS = 250_000;

  private Uninterruptibly() {}

  /** Returns whether the condition came true within the limit. */
  public static boolean await(BooleanSupplier condition, Duration limit) {
    long begun = System.nanoTime();
    while (!condition.getAsBoolean()) {
      if (System.nanoTime() - begun >= TimeUnit.NANOSECONDS.convert(limit)) {
        return false;
      }
      pause();
    }
    return true;
  }

  public static void await(BooleanSupplier condition) {
    while (!condition.getAsBoolean()) {
      pause();
    }
  }

  /** Waits as long as between two looks at a condition. */
  static void pause() {
    boolean interrupted = Thread.interrupted();
    LockSupport.parkNanos(POLL_NANOS);
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
