package dev.troth.xa.internal.narayana;

import com.arjuna.ats.arjuna.common.Uid;
import com.arjuna.ats.jta.xa.XidImple;
import dev.troth.StoreDamagedException;
import dev.troth.xa.internal.branch.XaErrors;
import dev.troth.xa.internal.narayana.TransactionRecord.Branch;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import javax.transaction.xa.XAResource;
import org.jspecify.annotations.Nullable;

/**
 * The branches that await a commit, by resource manager. It is read once for a round, before any
 * scan, so a scan that lacks one of them is a later scan. Not changed once it is read.
 */
final class Backlog {
  record Awaited(Uid transaction, XidImple xid) {}

  /** A branch with no registered name, and the resource through which it was started. */
  record Unnamed(Awaited branch, XAResource resource) {}

  private final @Nullable Uid only;
  private final Map<String, List<Awaited>> named = new HashMap<>();
  private final List<Unnamed> unnamed = new ArrayList<>();

  private Backlog(@Nullable Uid only) {
    this.only = only;
  }

  /** Reads the backlog of one transaction, or of all if {@code only} is null. */
  static Backlog read(
      Records records, LiveTransactions live, Predicate<String> isRegistered, @Nullable Uid only) {
    Backlog backlog = new Backlog(only);
    for (Uid uid : only == null ? records.transactions() : List.of(only)) {
      if (live.isLeftToRecovery(uid)) {
        try {
          backlog.add(uid, records, live, isRegistered);
        } catch (StoreDamagedException e) {
          Log.error(XaErrors.describe(e)); // The others can still be settled.
        }
      }
    }
    if (only == null) {
      live.keptForRecovery().removeIf(uid -> !records.contains(uid));
    }
    return backlog;
  }

  private void add(
      Uid uid, Records records, LiveTransactions live, Predicate<String> isRegistered) {
    TransactionRecord record = records.read(uid);
    if (record == null || !record.isDecisionToCommit()) {
      return;
    }
    for (Branch branch : record.branches()) {
      if (branch.heuristic()) {
        continue;
      }
      Awaited awaited = new Awaited(uid, branch.xid());
      String name = branch.name();
      EnlistedResource enlisted = live.resourceOf(uid, branch.xid());
      if (enlisted != null && enlisted.hasCommitted()) {
        records.noteCommitted(uid, branch.xid());
      } else if (name != null && isRegistered.test(name)) {
        named.computeIfAbsent(name, unused -> new ArrayList<>()).add(awaited);
      } else if (enlisted != null) {
        unnamed.add(new Unnamed(awaited, enlisted.getResource()));
      }
    }
  }

  boolean covers(Uid transaction) {
    return only == null || only.equals(transaction);
  }

  List<Awaited> of(String name) {
    return named.getOrDefault(name, List.of());
  }

  List<Unnamed> unnamed() {
    return unnamed;
  }
}
