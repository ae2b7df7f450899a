package dev.troth.internal.txn;

import dev.troth.DeadlockException;
import dev.troth.OutcomeUnknownException;
import dev.troth.Transaction;
import dev.troth.WaitInterruptedException;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Runs work in a transaction, again and again while it is the victim of a deadlock. */
final class Retry {
  private static final int MAX_ATTEMPTS = 100;
  private static final long FIRST_PAUSE = TimeUnit.MICROSECONDS.toNanos(100);
  private static final long LONGEST_PAUSE = TimeUnit.MILLISECONDS.toNanos(100);

  private Retry() {}

  static <T extends @Nullable Object> T untilNoDeadlock(
      Supplier<TopLevelTxn> begin, Function<? super Transaction, ? extends T> work) {
    for (int attempt = 1; ; attempt++) {
      TopLevelTxn txn = begin.get();
      try {
        T result = work.apply(txn);
        if (txn.state != Transaction.State.COMMITTED && txn.state != Transaction.State.PREPARED) {
          txn.commit();
        }
        return result;
      } catch (OutcomeUnknownException e) {
        throw e;
      } catch (RuntimeException e) {
        // The work may have wrapped the exception, or let a child's pass.
        boolean victim =
            txn.state() == Transaction.State.DEADLOCK_VICTIM
                || (e instanceof DeadlockException && txn.state() == Transaction.State.ACTIVE);
        if (!victim || attempt == MAX_ATTEMPTS) {
          throw e;
        }
      } finally {
        txn.family.doomed = true;
        try {
          txn.close();
        } catch (Error e) {
          // The engine's timer rolls it back, and the outcome of a commit must not be hidden.
        }
      }
      pause(attempt);
    }
  }

  private static void pause(int attempt) {
    long ceiling = Math.min(LONGEST_PAUSE, FIRST_PAUSE << Math.min(attempt, Integer.SIZE));
    LockSupport.parkNanos(ThreadLocalRandom.current().nextLong(ceiling));
    if (Thread.currentThread().isInterrupted()) {
      throw new WaitInterruptedException(
          "Interrupted before a deadlock's victim could be run again; nothing was committed");
    }
  }
}
