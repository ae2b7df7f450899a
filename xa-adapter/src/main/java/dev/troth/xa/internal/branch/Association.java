package dev.troth.xa.internal.branch;

import dev.troth.Transaction;
import java.util.concurrent.atomic.AtomicReference;
import javax.transaction.xa.XAException;
import org.jspecify.annotations.Nullable;

/** Ties one session and its resource to a branch. Data calls read it without any lock. */
final class Association {
  private final AtomicReference<@Nullable Tie> tie = new AtomicReference<>();
  private volatile boolean closed;

  /** An ended tie to a doomed branch lingers until the rollback, so that data calls say why. */
  private record Tie(Branch branch, boolean ended) {}

  /** Returns the transaction in which a data call belongs, or null if there is none. */
  @Nullable Transaction transaction() {
    Tie now = tie.get();
    return now != null && now.branch.phase == Branch.Phase.OPEN
        ? now.branch.work.transaction
        : null;
  }

  /** Refuses to start on a branch while working on another, unless that one is dead. */
  void ensureFreeFor(BranchId id) throws XAException {
    Tie now = tie.get();
    if (now != null
        && !now.ended
        && now.branch.phase == Branch.Phase.OPEN
        && !now.branch.work.isDoomed()
        && !now.branch.id.equals(id)) {
      throw XaErrors.outOfOrder(
          "start",
          id,
          "this resource is working on " + now.branch.id + "; end or suspend that first");
    }
  }

  void enter(Branch branch) {
    tie.set(new Tie(branch, false));
  }

  void leave(Branch branch, boolean linger) {
    Tie now = tie.get();
    if (now != null && now.branch == branch) {
      tie.compareAndSet(now, linger ? new Tie(branch, true) : null);
    }
  }

  void close() {
    closed = true;
  }

  boolean isClosed() {
    return closed;
  }
}
