package dev.troth.internal.txn;

import dev.troth.DeadlockException;
import dev.troth.LockTimeoutException;
import dev.troth.Transaction;
import dev.troth.TrothException;
import dev.troth.WaitInterruptedException;
import dev.troth.internal.lock.LockMode;
import dev.troth.internal.lock.Refusal;
import dev.troth.internal.lock.Target;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** Takes locks for a transaction, and turns a refusal into what its user is told. */
final class Locking {
  private static final String OWN_THREAD =
      ". This thread itself was the last to use that transaction, so it may have waited for itself: for a cursor or a stream that it left open, or for a transaction that it suspended";

  private Locking() {}

  /** Takes a lock, which {@code what} describes if it is refused. */
  static void acquire(Txn txn, String table, Target target, LockMode mode, Supplier<String> what) {
    txn.ensureUsable();
    Refusal refusal = txn.engine().locks.acquire(txn.owner(), table, target, mode);
    if (refusal != null) {
      throw explain(
          txn,
          refusal,
          what.get() + ", " + refusal.blocker() + (refusal.byOwnThread() ? OWN_THREAD : ""));
    }
  }

  private static TrothException explain(Txn txn, Refusal refusal, String lock) {
    return switch (refusal.reason()) {
      case DEADLOCK -> {
        String message =
            "Deadlock while waiting for "
                + lock
                + ". This transaction was rolled back; run it again";
        txn.engine().activity().deadlocks.increment();
        txn.abort(Transaction.State.DEADLOCK_VICTIM, message);
        yield new DeadlockException(message);
      }
      case TIMEOUT -> {
        long millis = TimeUnit.MILLISECONDS.convert(txn.engine().options.lockTimeout());
        yield new LockTimeoutException(
            "Gave up after the lockTimeout of " + millis + " ms, waiting for " + lock);
      }
      case INTERRUPT -> new WaitInterruptedException("Interrupted while waiting for " + lock);
      case CANCELLED -> {
        txn.ensureUsable();
        throw new AssertionError("Only the end of a transaction or its engine cancels a request");
      }
    };
  }
}
