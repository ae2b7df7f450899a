package dev.troth.xa.internal.narayana;

import org.jspecify.annotations.Nullable;

/**
 * How near a transaction is to its outcome. Each stage is entered before the step that it stands
 * for, so it stays true whatever cuts that step short. Thread-safe.
 *
 * <p>The fields are open to the package because a handler of an Error must use them without a call,
 * which could fail too.
 */
final class Progress {
  enum Stage {
    /** Nothing has committed, but it still may. */
    OPEN,
    /** Nothing has committed, and nothing will. */
    GIVEN_UP,
    /** The decision is being written, or a resource is committing in one phase. */
    DECIDING,
    /** The decision is stored, or the only resource that wrote has committed. */
    DECIDED
  }

  /** Why a transaction was given up. */
  enum Reason {
    ROLLBACK,
    TIMEOUT,
    CLOSE
  }

  volatile Stage stage = Stage.OPEN;

  /** Whether an Error cut an enlistment short. Narayana would commit without that branch. */
  volatile boolean enlistmentFailed;

  /** Whether the application has left it. If an Error kept it from ending, it is rolled back. */
  volatile boolean abandoned;

  /** Whether a resource was told to commit in one phase. */
  volatile boolean onePhaseTried;

  /** Whether a resource said that a branch of the decision did not commit. */
  volatile boolean contradicted;

  /** Why its decision could not be logged, which Narayana does not pass on. */
  volatile @Nullable RuntimeException logFailure;

  private volatile @Nullable Reason reason;
  private volatile long decidedAt;

  /** Makes sure that it never commits, unless it may have. Returns whether this call did that. */
  synchronized boolean giveUp(Reason why) {
    if (stage != Stage.OPEN) {
      return false;
    }
    reason = why;
    stage = Stage.GIVEN_UP;
    return true;
  }

  /** Returns whether it may commit. If so, it can no longer be given up. */
  synchronized boolean beginDeciding() {
    if (stage == Stage.OPEN && mayCommit()) {
      stage = Stage.DECIDING;
    }
    return mayCommit();
  }

  boolean mayCommit() {
    return stage == Stage.OPEN ? !enlistmentFailed : stage != Stage.GIVEN_UP;
  }

  /** Notes that the one-phase commit certainly stored nothing. */
  void refused() {
    stage = Stage.GIVEN_UP;
  }

  void decided() {
    if (stage == Stage.DECIDING) {
      decidedAt = System.nanoTime();
      stage = Stage.DECIDED;
    }
  }

  boolean isGivenUp() {
    return stage == Stage.GIVEN_UP;
  }

  boolean isCommitted() {
    return stage == Stage.DECIDED && !contradicted;
  }

  /** Returns why it was given up, or null. */
  @Nullable Reason reason() {
    return reason;
  }

  boolean wasDecidedBefore(long nanoTime) {
    return stage == Stage.DECIDED && decidedAt - nanoTime < 0;
  }
}
