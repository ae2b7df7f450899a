package dev.troth.xa.internal.narayana;

import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** Waits that an interrupt does not end. The interrupt is kept for the caller. */
final class Uninterruptibly {
  private static final long POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(1);

  private Uninterruptibly() {}

  /** Returns whether the condition came true within the limit. */
  static boolean await(BooleanSupplier condition, Duration limit) {
    long begun = System.nanoTime();
    boolean interrupted = false;
    try {
      while (!condition.getAsBoolean()) {
        if (System.nanoTime() - begun >= TimeUnit.NANOSECONDS.convert(limit)) {
          return false;
        }
        LockSupport.parkNanos(POLL_NANOS);
        interrupted |= Thread.interrupted();
      }
      return true;
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  static void await(BooleanSupplier condition) {
    await(condition, Duration.ofSeconds(Long.MAX_VALUE));
  }
}
