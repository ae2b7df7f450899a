package dev.troth.xa.internal.branch;

import dev.troth.Transaction;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import javax.transaction.xa.XAException;

/**
 * The unprepared branches of one store. Thread-safe.
 *
 * <p>An Error can stop any change half-way. So a branch leaves the table in steps that can be
 * repeated, and the next call for it completes them.
 */
final class BranchTable {
  private static final int FIRST_SWEEP = 4096;

  private final Map<BranchId, Branch> branches = new ConcurrentHashMap<>();

  /** By global id, the work that a new sibling would share. */
  private final Map<String, Work> works = new ConcurrentHashMap<>();

  private final AtomicInteger sweepAt = new AtomicInteger(FIRST_SWEEP);

  /** Something done to a branch under its work's lock. */
  interface Action {
    void on(Branch branch) throws XAException;
  }

  /** Runs an action on a branch, and returns false if there is none. */
  boolean with(BranchId id, Action action) throws XAException {
    for (Branch branch = branches.get(id); branch != null; branch = branches.get(id)) {
      if (withLocked(branch, action)) {
        return true;
      }
    }
    return false;
  }

  private boolean withLocked(Branch branch, Action action) throws XAException {
    return branch.work.lock.call(
        () -> {
          if (branch.phase == Branch.Phase.FINISHED) {
            finish(branch);
          } else if (branch.completing) {
            conclude(branch);
          }
          if (branch.phase == Branch.Phase.FINISHED) {
            return false;
          }
          action.on(branch);
          return true;
        });
  }

  boolean isActive(BranchId id) {
    Branch branch = branches.get(id);
    return branch != null && branch.work.transaction.state() == Transaction.State.ACTIVE;
  }

  /** Adds a branch, in the work of its siblings if they have not yet been prepared. */
  void add(BranchId id, Supplier<Transaction> begin, Association association) throws XAException {
    sweepIfLarge();
    boolean added = false;
    while (!added) {
      Work work = works.computeIfAbsent(id.global(), unused -> new Work(begin.get()));
      added =
          work.lock.call(
              () -> {
                if (work.branches.isEmpty()
                    && work.transaction.state() != Transaction.State.ACTIVE) {
                  works.remove(id.global(), work); // An Error left it behind.
                }
                return works.get(id.global()) == work && add(new Branch(id, work), association);
              });
    }
  }

  private boolean add(Branch branch, Association association) throws XAException {
    try {
      branch.work.branches.add(branch);
      branch.work.ensureAlive(branch.id);
      if (branches.putIfAbsent(branch.id, branch) != null) {
        throw ResourceManager.duplicate(branch.id);
      }
      branch.start(association);
      return true;
    } catch (XAException | RuntimeException | Error e) {
      finish(branch);
      throw e;
    }
  }

  /**
   * Follows a locked branch's prepare or one-phase commit, however that ended. A branch that was
   * rolled back is kept only to repeat its refusal.
   */
  void conclude(Branch branch) {
    branch.work.doom(); // Only if an Error came before the store was asked.
    if (branch.work.isDoomed()) {
      leaveWork(branch);
      branch.phase = Branch.Phase.REFUSED;
    } else {
      finish(branch);
    }
  }

  /** Takes a locked branch out of the table. */
  void finish(Branch branch) {
    leaveWork(branch);
    branch.phase = Branch.Phase.FINISHED;
    branches.remove(branch.id, branch);
  }

  private void leaveWork(Branch branch) {
    Work work = branch.work;
    work.branches.remove(branch);
    if (work.branches.isEmpty()) {
      work.doom();
    }
    if (work.branches.isEmpty() || work.isDecided()) {
      works.remove(branch.id.global(), work);
    }
  }

  /**
   * Drops the branches that were already dead at the last sweep. Their coordinators will not come
   * back for them, and if one does, an unknown branch is a rolled-back one to it.
   */
  private void sweepIfLarge() {
    int limit = sweepAt.get();
    if (branches.size() < limit || !sweepAt.compareAndSet(limit, limit + FIRST_SWEEP)) {
      return;
    }
    int live = 0;
    for (Branch branch : branches.values()) {
      if (branch.work.lock.isHeld() || branch.work.lock.call(() -> sweep(branch))) {
        live++;
      }
    }
    sweepAt.set(branches.size() + Math.max(FIRST_SWEEP, live));
  }

  /** Returns whether the branch is alive. */
  private boolean sweep(Branch branch) {
    if (branch.swept) {
      finish(branch);
    }
    Transaction.State state = branch.work.transaction.state();
    branch.swept = state != Transaction.State.ACTIVE && state != Transaction.State.PREPARED;
    return !branch.swept;
  }
}
