package dev.troth.xa.internal.branch;

import static javax.transaction.xa.XAResource.TMFAIL;
import static javax.transaction.xa.XAResource.TMSUSPEND;

import dev.troth.Transaction;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.Set;
import javax.transaction.xa.XAException;

/**
 * A branch that is not prepared, and the resources associated with it. Guarded by its work's lock.
 */
final class Branch {

  enum Phase {
    OPEN,
    /** Its vote said that it is rolled back. A rollback may follow, but need not. */
    REFUSED,
    /** It has left the table. */
    FINISHED
  }

  final BranchId id;
  final Work work;

  /** Also read without the lock. */
  volatile Phase phase = Phase.OPEN;

  /** Whether a prepare or a one-phase commit has begun. After that it never stays open. */
  boolean completing;

  /** Whether the last sweep found it dead. */
  boolean swept;

  private final Set<Association> active = new HashSet<>(2);
  private final Set<Association> suspended = new LinkedHashSet<>(2);

  Branch(BranchId id, Work work) {
    this.id = id;
    this.work = work;
  }

  void start(Association association) {
    active.add(association);
    association.enter(this);
  }

  void join(Association association) throws XAException {
    ensureWorkable("join");
    if (suspended.contains(association)) {
      throw XaErrors.outOfOrder("join", id, "this resource has suspended it, and must resume it");
    }
    start(association);
  }

  /** Resumes the resource's own suspended association, or else takes over another's. */
  void resume(Association association) throws XAException {
    ensureWorkable("resume");
    if (suspended.isEmpty() || active.contains(association)) {
      throw XaErrors.outOfOrder("resume", id, "it is not suspended");
    }
    suspended.remove(suspended.contains(association) ? association : suspended.iterator().next());
    start(association);
  }

  /** Ends an association, which may be suspended or may have been ended before. */
  void end(Association association, int flag) throws XAException {
    if (flag == TMSUSPEND && !active.contains(association) && !work.isDoomed()) {
      throw XaErrors.outOfOrder("suspend", id, "this resource is not working on it");
    }
    if (flag == TMFAIL) {
      work.doom();
    }
    active.remove(association);
    if (flag == TMSUSPEND) {
      suspended.add(association);
    } else {
      suspended.remove(association);
    }
    association.leave(this, flag != TMSUSPEND && work.isDoomed());
    work.ensureAlive(id);
  }

  /** Refuses to go on to completion while a session may still be working. */
  void ensureEnded(String call) throws XAException {
    if (!work.isDoomed() && (hasOpenSession(active) || hasOpenSession(suspended))) {
      throw XaErrors.outOfOrder(call, id, "a resource is still associated with it; end that first");
    }
  }

  private void ensureWorkable(String call) throws XAException {
    work.ensureAlive(id);
    if (work.transaction.state() != Transaction.State.ACTIVE && !work.isDoomed()) {
      throw XaErrors.outOfOrder(
          call, id, "another branch of its transaction has already been prepared");
    }
  }

  private static boolean hasOpenSession(Set<Association> associations) {
    return !associations.isEmpty()
        && associations.stream().anyMatch(association -> !association.isClosed());
  }
}
