package dev.troth.xa.internal.narayana;

import static dev.troth.xa.internal.branch.XaErrors.describe;
import static dev.troth.xa.internal.narayana.GuardedResource.contradictsCommit;
import static dev.troth.xa.internal.narayana.GuardedResource.isRollback;
import static javax.transaction.xa.XAException.XA_HEURCOM;
import static javax.transaction.xa.XAException.XA_HEURHAZ;
import static javax.transaction.xa.XAException.XA_HEURMIX;
import static javax.transaction.xa.XAException.XA_HEURRB;

import com.arjuna.ats.arjuna.common.Uid;
import com.arjuna.ats.jta.xa.XidImple;
import dev.troth.StoreDamagedException;
import dev.troth.xa.RecoverySource;
import dev.troth.xa.internal.Checks;
import dev.troth.xa.internal.branch.BranchId;
import dev.troth.xa.internal.narayana.TransactionRecord.Branch;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import javax.transaction.xa.XAException;
import javax.transaction.xa.Xid;
import org.jspecify.annotations.Nullable;

/**
 * One attempt to settle the branches in one resource manager, over one link. One thread runs it,
 * and any may watch. Every step stays right however late it comes, so an attempt that was stuck may
 * wake beside a newer one.
 */
final class Attempt {
  /** What all attempts share. */
  record Context(
      Records records,
      LiveTransactions live,
      Predicate<String> isRegistered,
      BooleanSupplier isStopped) {}

  private final String name;
  private final Backlog backlog;
  private final Context context;
  private final Records records;

  /** Calls that failed, after which a branch may still await its outcome. */
  private final Set<String> failures = new LinkedHashSet<>();

  /** Branches that had another outcome than their transaction. */
  private final Set<String> contradictions = new LinkedHashSet<>();

  private volatile long lastAnswer = System.nanoTime();
  private volatile boolean complete;

  Attempt(String name, Backlog backlog, Context context) {
    this.name = name;
    this.backlog = backlog;
    this.context = context;
    this.records = context.records;
  }

  void run(RecoverySource source) {
    try {
      RecoverySource.Link link = Checks.present(source.connect(), "The link");
      try {
        answered();
        if (!(source instanceof StoreSource)) { // A store's resource knows its own name.
          context.live.sourceNames.linked(name, link.resource());
        }
        settle(new GuardedResource(name, link.resource()));
      } finally {
        close(link);
      }
    } catch (Exception | LinkageError e) {
      failures.add("Cannot reach " + Checks.quote(name) + " for recovery: " + describe(e));
    }
    complete = !context.isStopped.getAsBoolean();
  }

  private void close(RecoverySource.Link link) {
    try {
      link.connection().close();
    } catch (Exception e) {
      Log.warning("Cannot close the recovery connection to " + Checks.quote(name) + ": " + e);
    }
  }

  private void settle(GuardedResource resource) throws XAException {
    Map<XidImple, Xid> listed = resource.scan();
    answered();
    noteTheUnlisted(resource, listed.keySet());
    List<XidImple> undecided = new ArrayList<>();
    for (Map.Entry<XidImple, Xid> branch : listed.entrySet()) {
      Uid uid = records.transactionOf(branch.getKey());
      if (uid != null
          && backlog.covers(uid)
          && context.live.isLeftToRecovery(uid)
          && goesOn()
          && !commitIfDecided(resource, uid, branch.getKey(), branch.getValue())) {
        undecided.add(branch.getKey());
      }
    }
    if (!undecided.isEmpty()) {
      // Most have just committed and lost their record. The rest are in a scan that comes later.
      Map<XidImple, Xid> stillListed = resource.scan();
      for (XidImple branch : undecided) {
        Xid own = stillListed.get(branch);
        if (own != null && goesOn()) {
          rollBack(resource, own);
        }
      }
    }
  }

  private void noteTheUnlisted(GuardedResource resource, Set<XidImple> listed) {
    List<Backlog.Awaited> awaited = new ArrayList<>(backlog.of(name));
    for (Backlog.Unnamed unnamed : backlog.unnamed()) {
      if (isHere(resource, unnamed)) {
        awaited.add(unnamed.branch());
      }
    }
    for (Backlog.Awaited branch : awaited) {
      if (!listed.contains(branch.xid()) && goesOn()) {
        // A resource manager may hide a branch while it commits it, and list it again after a
        // crash.
        if (context.live.mayBeCommitting(branch.transaction(), branch.xid())) {
          records.keepKnown(branch.transaction());
        }
        records.noteGone(branch.transaction(), branch.xid());
        context.live.unacknowledged.remove(branch.xid());
      }
    }
  }

  private static boolean isHere(GuardedResource resource, Backlog.Unnamed unnamed) {
    try {
      return resource.isSameRM(unnamed.resource());
    } catch (XAException e) {
      return false; // The other's connection may be closed. Its decision stays.
    }
  }

  /** Returns false only if it is certain that the transaction was not to commit. */
  private boolean commitIfDecided(GuardedResource resource, Uid uid, XidImple xid, Xid own)
      throws XAException {
    TransactionRecord record;
    try {
      record = records.read(uid);
    } catch (StoreDamagedException e) {
      failures.add(e.getMessage());
      return true;
    }
    if (record == null ? !records.wasDiscarded(uid) : !record.isDecisionToCommit()) {
      return false;
    }
    Branch logged =
        record == null
            ? null
            : record.branches().stream().filter(b -> b.xid().equals(xid)).findAny().orElse(null);
    if (logged != null && (logged.name() == null || !context.isRegistered.test(logged.name()))) {
      records.noteName(uid, xid, name); // From now on this resource manager's scans count for it.
    }
    try {
      context.live.unacknowledged.add(xid);
      resource.commit(own);
      context.live.unacknowledged.remove(xid);
    } catch (XAException e) {
      if (!contradictsCommit(e.errorCode)) {
        fail("commit", own, e);
      } else if (record == null) {
        Log.warning(
            BranchId.of(own)
                + " did not commit in "
                + Checks.quote(name)
                + ", and its decision is no longer listed");
        forget(resource, own);
      } else {
        noteContradiction(uid, logged, own, e);
      }
      return true;
    }
    EnlistedResource enlisted = context.live.resourceOf(uid, xid);
    if (enlisted != null) {
      enlisted.noteCommitByRecovery();
    }
    records.noteCommitted(uid, xid);
    return true;
  }

  private void noteContradiction(Uid uid, @Nullable Branch logged, Xid own, XAException answer)
      throws XAException {
    if (logged != null && !logged.heuristic()) {
      records.noteHeuristic(uid, logged.xid());
    }
    contradictions.add(
        BranchId.of(own)
            + " was to commit, but "
            + Checks.quote(name)
            + " says that it did not ("
            + describe(answer)
            + "). Check the data, then discard its transaction");
  }

  private void rollBack(GuardedResource resource, Xid own) throws XAException {
    try {
      resource.rollback(own);
    } catch (XAException e) {
      int code = e.errorCode;
      if (code == XA_HEURRB) {
        forget(resource, own);
      } else if (code == XA_HEURCOM || code == XA_HEURMIX || code == XA_HEURHAZ) {
        contradictions.add(
            "The transaction of "
                + BranchId.of(own)
                + " was rolled back, but "
                + Checks.quote(name)
                + " may have committed that branch. Repair the data, then make it forget the branch");
      } else if (!isRollback(code)) {
        fail("roll back", own, e);
      }
    }
  }

  private void forget(GuardedResource resource, Xid own) throws XAException {
    try {
      resource.forget(own);
    } catch (XAException e) {
      fail("forget", own, e);
    }
  }

  private void fail(String call, Xid own, XAException answer) throws XAException {
    failures.add(
        "Cannot reach "
            + Checks.quote(name)
            + " to "
            + call
            + " "
            + BranchId.of(own)
            + ": "
            + describe(answer));
  }

  private boolean goesOn() {
    answered();
    return !context.isStopped.getAsBoolean();
  }

  private void answered() {
    lastAnswer = System.nanoTime();
  }

  /** Returns for how many nanoseconds it has been in its present call. */
  long silence() {
    return System.nanoTime() - lastAnswer;
  }

  /** Returns whether it ran to its end. Only then may another thread ask for what it found. */
  boolean isComplete() {
    return complete;
  }

  boolean hasSettledAll() {
    return complete && failures.isEmpty() && contradictions.isEmpty();
  }

  Set<String> failures() {
    return failures;
  }

  Set<String> contradictions() {
    return contradictions;
  }
}
