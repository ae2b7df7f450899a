package dev.troth.xa.internal.narayana;

import java.util.function.BooleanSupplier;

/** Waits that must finish. An interrupt is kept for the caller. */
final class Uninterruptibly {
  private Uninterruptibly() {}

  interface Wait {
    void run() throws InterruptedException;
  }

  static void until(BooleanSupplier done, Wait wait) {
    boolean interrupted = false;
    while (!done.getAsBoolean()) {
      try {
        wait.run();
      } catch (InterruptedException e) {
        interrupted = true;
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
