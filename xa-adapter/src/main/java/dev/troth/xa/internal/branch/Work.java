package dev.troth.xa.internal.branch;

import static javax.transaction.xa.XAException.XAER_RMFAIL;
import static javax.transaction.xa.XAException.XA_RBDEADLOCK;
import static javax.transaction.xa.XAException.XA_RBROLLBACK;
import static javax.transaction.xa.XAException.XA_RBTIMEOUT;
import static javax.transaction.xa.XAResource.XA_OK;
import static javax.transaction.xa.XAResource.XA_RDONLY;

import dev.troth.Transaction;
import dev.troth.TrothException;
import dev.troth.xa.internal.Mutex;
import java.util.HashSet;
import java.util.Set;
import java.util.function.IntSupplier;
import javax.transaction.xa.XAException;
import org.jspecify.annotations.Nullable;

/**
 * The one transaction that all branches with the same global id share. The first of them to prepare
 * or commit acts for all. Guarded by its lock, which also guards its branches and is never needed
 * by a data call.
 */
final class Work {
  final Mutex lock = new Mutex();
  final Transaction transaction;

  /** Its branches that the coordinator has yet to finish. */
  final Set<Branch> branches = new HashSet<>(2);

  /** Whether one branch has acted for all, so that the rest are empty. */
  private volatile boolean decided;

  /** Whether that branch voted to commit, so that its outcome is the outcome of all. */
  private boolean prepared;

  /** Why it could not be prepared or committed, if that was tried. */
  private @Nullable Throwable failure;

  Work(Transaction transaction) {
    this.transaction = transaction;
  }

  boolean isDecided() {
    return decided;
  }

  /** Returns whether it was rolled back before any branch could act for it. Needs no lock. */
  boolean isDoomed() {
    return !decided && rollbackCode() != 0;
  }

  /** A one-phase commit could only pretend: the work's fate lies with the prepared sibling. */
  void ensureUnprepared(String call, BranchId id) throws XAException {
    if (prepared) {
      throw XaErrors.outOfOrder(call, id, "another branch of its transaction has been prepared");
    }
  }

  void doom() {
    transaction.close();
  }

  /** Throws the {@code XA_RB*} code of work that is doomed. */
  void ensureAlive(BranchId id) throws XAException {
    if (isDoomed()) {
      throw error(id);
    }
  }

  /** Returns the vote. */
  int prepare(BranchId id) throws XAException {
    return decide(
        id,
        () -> {
          if (transaction.commitIfReadOnly()) {
            return XA_RDONLY;
          }
          transaction.prepare(id.toString(), new byte[0]);
          prepared = true;
          return XA_OK;
        });
  }

  void commit(BranchId id) throws XAException {
    decide(
        id,
        () -> {
          transaction.commit();
          return XA_OK;
        });
  }

  private int decide(BranchId id, IntSupplier completion) throws XAException {
    if (decided) {
      return XA_RDONLY;
    }
    try {
      int vote = completion.getAsInt();
      decided = true;
      return vote;
    } catch (RuntimeException | Error e) {
      doom();
      failure = failure == null ? e : failure;
      throw error(id);
    }
  }

  private XAException error(BranchId id) {
    int code = rollbackCode();
    if (failure == null && code != 0) {
      failure = reasonForRollback();
    }
    return switch (code) {
      case XA_RBDEADLOCK -> XaErrors.of(code, id + " was rolled back to break a deadlock", failure);
      case XA_RBTIMEOUT -> XaErrors.of(code, id + " was rolled back because it timed out", failure);
      case XA_RBROLLBACK -> XaErrors.of(code, id + " was rolled back", failure);
      default ->
          XaErrors.of(
              XAER_RMFAIL,
              "The state of " + id + " is not known until the store is opened again",
              failure);
    };
  }

  /** A dead transaction answers every call with what killed it: the key, the holder, the limit. */
  private @Nullable TrothException reasonForRollback() {
    try {
      transaction.commit();
      return null;
    } catch (TrothException e) {
      return e;
    }
  }

  /** Returns zero unless it is certain that nothing of the transaction is durable. */
  private int rollbackCode() {
    return switch (transaction.state()) {
      case DEADLOCK_VICTIM -> XA_RBDEADLOCK;
      case TIMED_OUT -> XA_RBTIMEOUT;
      case ROLLED_BACK -> XA_RBROLLBACK;
      case ACTIVE, COMPLETING, PREPARED, COMMITTED, UNKNOWN -> 0;
    };
  }
}
