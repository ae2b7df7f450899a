package dev.troth.xa.internal.branch;

import dev.troth.Transaction;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import javax.transaction.xa.XAException;

/** The unprepared branches of one store. Thread-safe. */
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
      branch.work.lock.lock();
      try {
        if (branch.phase != Branch.Phase.FINISHED) {
          action.on(branch);
          return true;
        }
      } finally {
        branch.work.lock.unlock();
      }
    }
    return false;
  }

  boolean isActive(BranchId id) {
    Branch branch = branches.get(id);
    return branch != null && branch.work.transaction.state() == Transaction.State.ACTIVE;
  }

  /** Adds a branch, in the work of its siblings if they have not yet been prepared. */
  void add(BranchId id, Supplier<Transaction> begin, Association association) throws XAException {
    sweepIfLarge();
    while (true) {
      Work work = works.computeIfAbsent(id.global(), unused -> new Work(begin.get()));
      work.lock.lock();
      try {
        if (works.get(id.global()) == work) {
          add(new Branch(id, work), association);
          return;
        }
      } finally {
        work.lock.unlock();
      }
    }
  }

  private void add(Branch branch, Association association) throws XAException {
    Work work = branch.work;
    work.branches++;
    try {
      work.ensureAlive(branch.id);
      if (branches.putIfAbsent(branch.id, branch) != null) {
        throw ResourceManager.duplicate(branch.id);
      }
    } catch (XAException e) {
      finish(branch);
      throw e;
    }
    branch.start(association);
  }

  /** Takes a locked branch out of the table. */
  void finish(Branch branch) {
    branches.remove(branch.id, branch);
    leaveWork(branch, Branch.Phase.FINISHED);
  }

  /** Keeps a locked branch only to repeat its refusal. */
  void refuse(Branch branch) {
    leaveWork(branch, Branch.Phase.REFUSED);
  }

  private void leaveWork(Branch branch, Branch.Phase next) {
    Work work = branch.work;
    if (branch.phase == Branch.Phase.OPEN && --work.branches == 0) {
      work.doom();
    }
    if (work.branches == 0 || work.isDecided()) {
      works.remove(branch.id.global(), work);
    }
    branch.phase = next;
  }

  /**
   * Drops the branches that were already dead at the last sweep. Their coordinators will not come
   * back for them, and if one does, an unknown branch is a rolled-back one to it.
   */
  private void sweepIfLarge() {
    int limit = sweepAt.get();
    if (branches.size() < limit || !sweepAt.compareAndSet(limit, Integer.MAX_VALUE)) {
      return;
    }
    int live = 0;
    for (Branch branch : branches.values()) {
      if (!branch.work.lock.tryLock()) {
        continue;
      }
      try {
        if (branch.swept) {
          finish(branch);
        }
        branch.swept =
            branch.work.transaction.state() != Transaction.State.ACTIVE
                && branch.work.transaction.state() != Transaction.State.PREPARED;
        live += branch.swept ? 0 : 1;
      } finally {
        branch.work.lock.unlock();
      }
    }
    sweepAt.set(branches.size() + Math.max(FIRST_SWEEP, live));
  }
}
