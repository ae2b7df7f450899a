package dev.troth.xa.internal.narayana;

import com.arjuna.ats.arjuna.coordinator.ActionStatus;
import com.arjuna.ats.internal.jta.utils.arjunacore.StatusConverter;
import dev.troth.xa.internal.narayana.Progress.Reason;
import dev.troth.xa.internal.narayana.Progress.Stage;
import jakarta.transaction.HeuristicMixedException;
import jakarta.transaction.HeuristicRollbackException;
import jakarta.transaction.RollbackException;
import jakarta.transaction.Status;
import jakarta.transaction.SystemException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Takes one transaction to its end, one thread at a time. Thread-safe.
 *
 * <p>An Error can leave Narayana's state anywhere. So the outcome is then read from {@link
 * Progress}, and the clean-up can be repeated: the transaction stays among the live ones until some
 * thread has got through it, and {@link Timeouts} tries again for as long as it stays.
 */
final class Completion {
  private static final String UNKNOWN =
      "The transaction may have committed; look at the data once recovery has run";

  /** Thrown when there is no heap or stack left to make another. */
  @SuppressWarnings("StaticAssignmentOfThrowable")
  private static final HeuristicMixedException UNKNOWN_WITHOUT_CAUSE = new Untraced();

  /**
   * How long a timeout waits for the stores to time their branches out. Their cursors, streams and
   * children then say so, and not merely that they were rolled back.
   */
  private static final long STORES_GRACE_NANOS = TimeUnit.SECONDS.toNanos(2);

  private final OwnedAction action;
  private final Progress progress;
  private final Enlistments enlistments;
  private final LiveTransactions live;

  /** The thread that is completing it now. Released without a call. */
  private volatile @Nullable Thread worker;

  /** The thread that entered Narayana's commit or rollback, which happens only once. */
  private volatile @Nullable Thread completer;

  private volatile boolean cutShort;
  private volatile boolean cleanedUp;

  Completion(OwnedAction action, Enlistments enlistments, LiveTransactions live) {
    this.action = action;
    this.progress = enlistments.progress();
    this.enlistments = enlistments;
    this.live = live;
  }

  /** An Error comes out of this only if nothing has committed. */
  void commit()
      throws RollbackException,
          HeuristicMixedException,
          HeuristicRollbackException,
          SystemException {
    enlistments.completionAsked = true;
    StackRoom.ensure();
    expireIfDue();
    if (progress.isGivenUp()) {
      rollback();
      throw new RollbackException(whyGivenUp());
    }
    if (!claim(true)) {
      throw notActive();
    }
    Throwable failure;
    try {
      action.commitBranches();
      return;
    } catch (RollbackException e) {
      if (!progress.onePhaseTried || progress.stage == Stage.GIVEN_UP) {
        RuntimeException cause = progress.logFailure;
        throw cause == null
            ? e
            : withCause(
                new RollbackException(
                    "The coordinator could not log its decision, and rolled back: "
                        + cause.getMessage()),
                cause);
      }
      failure = e; // Narayana rolled back around a last resource that may have committed.
    } catch (RuntimeException | Error e) {
      cutShort = true;
      failure = e;
    } finally {
      try {
        cleanUp();
      } catch (RuntimeException | Error e) {
        // The thread for timeouts tries again.
      }
      worker = null;
    }
    Stage stage = progress.stage;
    if (stage == Stage.OPEN || stage == Stage.GIVEN_UP) {
      throw withCause(new RollbackException("The commit failed, and was rolled back"), failure);
    }
    boolean committed = stage == Stage.DECIDED && !progress.contradicted;
    HeuristicMixedException unknown = UNKNOWN_WITHOUT_CAUSE;
    try {
      if (committed) {
        Log.warning("Recovery will finish a commit", failure);
      } else {
        unknown = withCause(new HeuristicMixedException(UNKNOWN), failure);
      }
    } catch (RuntimeException | Error e) {
      // This must not take the place of the outcome.
    }
    if (!committed) {
      throw unknown;
    }
  }

  /** Rolls back, or waits a while for another thread that is doing so. */
  void rollback() {
    enlistments.completionAsked = true;
    StackRoom.ensure();
    if (status() == Status.STATUS_ACTIVE || status() == Status.STATUS_MARKED_ROLLBACK) {
      progress.giveUp(Reason.ROLLBACK);
    }
    if (!progress.isGivenUp() && status() != Status.STATUS_ROLLEDBACK) {
      throw notActive();
    }
    if (isWorkingHere()) {
      return; // A callback asked, and the completion that it runs in now rolls back.
    }
    Thread thread = Thread.currentThread();
    try {
      if (live.await(() -> claim(false))) {
        rollBackAndCleanUp();
      } else {
        enlistments.rollBackStores();
      }
    } finally {
      if (worker == thread) {
        worker = null;
      }
    }
  }

  /** Gives the transaction up if its time has run out. */
  void expireIfDue() {
    if (enlistments.overdueNanos() >= 0 && !hasEnded() && progress.giveUp(Reason.TIMEOUT)) {
      if (worker != null) {
        live.wakeRecovery(); // Its thread may be stuck, with some branches prepared.
      }
    }
  }

  /** Returns whether there is something to do that no thread is doing. */
  boolean needsWorker() {
    if (worker != null || cleanedUp) {
      return false;
    }
    if (completer != null || progress.abandoned) {
      return true;
    }
    Reason reason = progress.reason();
    long overdue = enlistments.overdueNanos();
    if (reason == Reason.TIMEOUT) {
      return overdue >= STORES_GRACE_NANOS || !enlistments.isActiveInAStore();
    }
    // The thread that asked for a rollback is about to do it, unless an Error has stopped it.
    return reason == Reason.CLOSE || (reason == Reason.ROLLBACK && overdue >= 0);
  }

  /** Does what {@link #needsWorker} found, unless another thread has begun to. */
  void finishInBackground() {
    if (!claim(false)) {
      return;
    }
    boolean first = completer == null;
    try {
      rollBackAndCleanUp();
    } finally {
      worker = null;
    }
    if (first && progress.reason() == Reason.TIMEOUT) {
      Log.warning(whyGivenUp() + ": " + action.get_uid());
    }
  }

  private synchronized boolean claim(boolean toCommit) {
    if (worker != null || (toCommit && completer != null)) {
      return false;
    }
    Thread thread = Thread.currentThread();
    worker = thread;
    if (toCommit) {
      completer = thread;
    }
    return true;
  }

  private void rollBackAndCleanUp() {
    if (completer == null) {
      progress.giveUp(Reason.ROLLBACK);
      completer = worker;
      try {
        action.jta().rollback();
      } catch (SystemException | RuntimeException | Error e) {
        cutShort = true;
        Log.warning("A rollback failed, and is carried on", e);
      }
    }
    cleanUp();
  }

  private void cleanUp() {
    if (cutShort || action.status() != ActionStatus.COMMITTED) {
      progress.giveUp(Reason.ROLLBACK);
    } else if (progress.stage == Stage.OPEN && progress.beginDeciding()) {
      progress.decided(); // No branch wrote anything.
    }
    boolean done =
        progress.stage == Stage.DECIDED
            || enlistments.rollBackLeftovers()
            || enlistments.overdueNanos() >= 0; // By now the stores time their branches out.
    if (cutShort && done) { // Not sooner: a pool then gives its connection to someone else.
      action.finish(outcomeAfterFailure());
    }
    if (done) {
      if (enlistments.awaitsTheApplication()) {
        live.awaitingTheApplication.add(enlistments);
      }
      live.remove(action.get_uid(), action.hasRecord() ? enlistments : null);
    }
    if (cutShort && done && !cleanedUp) {
      live.wakeRecovery();
    }
    cleanedUp = done;
  }

  private int outcomeAfterFailure() {
    return switch (progress.stage) {
      case OPEN, GIVEN_UP -> ActionStatus.ABORTED;
      case DECIDING -> ActionStatus.INVALID;
      case DECIDED -> ActionStatus.COMMITTED;
    };
  }

  /** Returns the JTA status. */
  int status() {
    int status = StatusConverter.convert(cutShort ? outcomeAfterFailure() : action.status());
    return status == Status.STATUS_ACTIVE && !progress.mayCommit()
        ? Status.STATUS_MARKED_ROLLBACK
        : status;
  }

  boolean hasEnded() {
    int status = action.status();
    return cutShort
        || status == ActionStatus.COMMITTED
        || status == ActionStatus.ABORTED
        || status == ActionStatus.H_HAZARD;
  }

  /** Returns whether the calling thread knows that it has ended, because it ended it. */
  boolean wasEndedHere() {
    return Thread.currentThread().equals(completer) && hasEnded();
  }

  /** Returns whether the calling thread is inside its commit or rollback. */
  boolean isWorkingHere() {
    return Thread.currentThread().equals(worker);
  }

  boolean isBeingCompleted() {
    return completer != null;
  }

  /**
   * Returns whether its record in the log is final, and no thread can be relied on to act on it.
   */
  boolean isLeftToRecovery(long stuckIfDecidedBefore) {
    if (progress.isGivenUp()) {
      return progress.reason() == Reason.TIMEOUT || cutShort;
    }
    return cutShort || progress.wasDecidedBefore(stuckIfDecidedBefore);
  }

  String whyGivenUp() {
    Reason reason = progress.reason();
    if (reason == Reason.TIMEOUT) {
      return "The transaction was rolled back because it ran longer than its timeout of "
          + enlistments.timeoutSeconds()
          + " s";
    }
    return reason == Reason.CLOSE
        ? "The coordinator is closed, and has rolled the transaction back"
        : "The transaction was rolled back";
  }

  private IllegalStateException notActive() {
    return new IllegalStateException(
        hasEnded() ? "The transaction has ended" : "The transaction is being completed already");
  }

  private static <T extends Exception> T withCause(T exception, Throwable cause) {
    exception.initCause(cause);
    return exception;
  }

  /** Has no stack trace, which would be wrong, and would keep its classes from being unloaded. */
  private static final class Untraced extends HeuristicMixedException {
    private static final long serialVersionUID = 1L;

    Untraced() {
      super(UNKNOWN);
    }

    @Override
    public synchronized Throwable fillInStackTrace() {
      return this;
    }
  }
}
