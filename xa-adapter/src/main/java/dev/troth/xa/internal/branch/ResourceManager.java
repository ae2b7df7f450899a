package dev.troth.xa.internal.branch;

import static javax.transaction.xa.XAException.XAER_DUPID;
import static javax.transaction.xa.XAException.XAER_NOTA;
import static javax.transaction.xa.XAException.XA_HEURCOM;
import static javax.transaction.xa.XAException.XA_HEURRB;

import dev.troth.ForcedOutcome;
import dev.troth.InvalidStateException;
import dev.troth.Outcome;
import dev.troth.PreparedTransaction;
import dev.troth.Store;
import dev.troth.xa.internal.Checks;
import dev.troth.xa.internal.Preload;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import javax.transaction.xa.XAException;
import javax.transaction.xa.Xid;

/**
 * The answers to XA calls on one store. Thread-safe.
 *
 * <p>Each call looks among the unprepared branches first and in the store second, which is the
 * order in which a branch moves. A closed or failed store throws there, so it never answers that a
 * branch is unknown.
 */
public final class ResourceManager {
  /** For a branch whose coordinator sets none. */
  public static final Duration DEFAULT_TIMEOUT = Duration.ofMinutes(5);

  static {
    Preload.classes(BranchId.class, Branch.class, Work.class, StoreResource.class, Checks.class);
  }

  private final Store store;
  private final BranchTable table;

  public ResourceManager(Store store) {
    this.store = store;
    this.table = store.extension(BranchTable.class, BranchTable::new);
  }

  Store store() {
    return store;
  }

  boolean isSameAs(ResourceManager other) {
    return table == other.table;
  }

  boolean isActive(BranchId id) {
    return table.isActive(id);
  }

  void start(BranchId id, Association association, Duration timeout) throws XAException {
    table.with(
        id,
        known -> {
          if (known.phase != Branch.Phase.REFUSED) {
            throw duplicate(id);
          }
          table.finish(known);
        });
    if (wasPrepared(id)) {
      throw duplicate(id);
    }
    table.add(id, () -> store.begin(timeout), association);
  }

  void join(BranchId id, Association association) throws XAException {
    unprepared("join", id, branch -> branch.join(association));
  }

  void resume(BranchId id, Association association) throws XAException {
    unprepared("resume", id, branch -> branch.resume(association));
  }

  void end(BranchId id, Association association, int flag) throws XAException {
    unprepared("end", id, branch -> branch.end(association, flag));
  }

  int prepare(BranchId id) throws XAException {
    AtomicInteger vote = new AtomicInteger();
    unprepared(
        "prepare",
        id,
        branch -> complete("prepare", branch, unused -> vote.set(branch.work.prepare(id))));
    return vote.get();
  }

  void commitOnePhase(BranchId id) throws XAException {
    String name = "commit in one phase";
    unprepared(
        name,
        id,
        branch -> {
          branch.work.ensureUnprepared(name, id);
          complete(name, branch, unused -> branch.work.commit(id));
        });
  }

  void commit(BranchId id) throws XAException {
    refuseUnprepared("commit in two phases", id);
    resolve(id, PreparedTransaction::commit);
  }

  void rollback(BranchId id) throws XAException {
    boolean unprepared =
        table.with(
            id,
            branch -> {
              branch.work.doom();
              table.finish(branch);
            });
    if (!unprepared) {
      resolve(id, PreparedTransaction::rollback);
    }
  }

  void forget(BranchId id) throws XAException {
    refuseUnprepared("forget", id);
    if (store.prepared(id.toString()).isPresent()) {
      throw XaErrors.outOfOrder("forget", id, "it is in doubt, and nobody has forced its outcome");
    }
    forced(id).orElseThrow(() -> unknown(id)).forget();
  }

  /** The first call of a scan gave everything. A closed or failed store still says that it is. */
  Xid[] continueScan() {
    return store.isOpen() ? new Xid[0] : recover();
  }

  /** The prepared are read first, so that one whose outcome is being forced is not missed. */
  Xid[] recover() {
    Set<String> ids = new LinkedHashSet<>();
    store.prepared().forEach(prepared -> ids.add(prepared.id()));
    store.forcedOutcomes().forEach(forced -> ids.add(forced.id()));
    return ids.stream().map(BranchId::parse).flatMap(Optional::stream).toArray(Xid[]::new);
  }

  private void complete(String name, Branch branch, BranchTable.Action completion)
      throws XAException {
    branch.ensureEnded(name);
    branch.completing = true;
    try {
      completion.on(branch);
    } finally {
      try {
        table.conclude(branch);
      } catch (Error e) {
        // The answer must stand. The next call for the branch, or a sweep, concludes it.
      }
    }
  }

  private void unprepared(String name, BranchId id, BranchTable.Action action) throws XAException {
    if (!table.with(id, action)) {
      throw wasPrepared(id) ? XaErrors.outOfOrder(name, id, "it has been prepared") : unknown(id);
    }
  }

  private void refuseUnprepared(String name, BranchId id) throws XAException {
    table.with(
        id,
        branch -> {
          throw XaErrors.outOfOrder(name, id, "it has not been prepared");
        });
  }

  private void resolve(BranchId id, Consumer<PreparedTransaction> ending) throws XAException {
    Optional<PreparedTransaction> prepared = store.prepared(id.toString());
    if (prepared.isEmpty()) {
      ensureNotForced(id);
      throw unknown(id);
    }
    try {
      ending.accept(prepared.get());
    } catch (InvalidStateException e) {
      ensureNotForced(id); // An operator may have been quicker.
      throw e;
    }
  }

  private void ensureNotForced(BranchId id) throws XAException {
    Optional<ForcedOutcome> forced = forced(id);
    if (forced.isPresent()) {
      boolean committed = forced.get().outcome() == Outcome.COMMIT;
      throw XaErrors.of(
          committed ? XA_HEURCOM : XA_HEURRB,
          "An operator "
              + (committed ? "committed " : "rolled back ")
              + id
              + " at "
              + forced.get().forcedAt());
    }
  }

  private boolean wasPrepared(BranchId id) {
    return store.prepared(id.toString()).isPresent() || forced(id).isPresent();
  }

  private Optional<ForcedOutcome> forced(BranchId id) {
    return store.forcedOutcome(id.toString());
  }

  static XAException duplicate(BranchId id) {
    return XaErrors.of(XAER_DUPID, "The store already knows " + id);
  }

  private static XAException unknown(BranchId id) {
    return XaErrors.of(XAER_NOTA, "The store does not know " + id);
  }
}
