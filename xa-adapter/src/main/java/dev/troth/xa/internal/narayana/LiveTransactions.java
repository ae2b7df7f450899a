package dev.troth.xa.internal.narayana;

import com.arjuna.ats.arjuna.common.Uid;
import com.arjuna.ats.jta.xa.XidImple;
import dev.troth.xa.internal.Uninterruptibly;
import java.time.Duration;
import java.util.Collection;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** What recovery and timeouts know of this coordinator's transactions. Thread-safe. */
final class LiveTransactions {
  private final Duration patience;

  /** From before a transaction's first branch until after its clean-up. */
  private final Map<Uid, GuardedTransaction> live = new ConcurrentHashMap<>();

  /** The resources of transactions that ended with their record still in the log. */
  private final Map<Uid, Enlistments> unsettled = new ConcurrentHashMap<>();

  /**
   * Those that were given up with a branch still open, in case their threads die without ending it.
   */
  final Set<Enlistments> awaitingTheApplication = ConcurrentHashMap.newKeySet();

  /** The branches that recovery has told to commit, and that have not acknowledged it. */
  final Set<XidImple> unacknowledged = ConcurrentHashMap.newKeySet();

  final SourceNames sourceNames = new SourceNames();

  private volatile Runnable wakeRecovery = () -> {};

  /** {@code patience} is how long a call on a resource may take before it counts as stuck. */
  LiveTransactions(Duration patience) {
    this.patience = patience;
  }

  Duration patience() {
    return patience;
  }

  void add(GuardedTransaction transaction) {
    live.put(transaction.uid(), transaction);
  }

  /** Takes a transaction out, and keeps its resources for recovery if they are given. */
  void remove(Uid uid, @Nullable Enlistments forRecovery) {
    if (forRecovery != null) {
      unsettled.put(uid, forRecovery);
    }
    live.remove(uid);
  }

  boolean contains(Uid uid) {
    return live.containsKey(uid);
  }

  void noteLogFailure(Uid uid, RuntimeException failure) {
    GuardedTransaction transaction = live.get(uid);
    if (transaction != null) {
      transaction.progress().logFailure = failure;
    }
  }

  boolean isEmpty() {
    return live.isEmpty();
  }

  Collection<GuardedTransaction> all() {
    return live.values();
  }

  /**
   * Returns whether recovery may end a transaction's branches. If so, what the log says of it from
   * now on is its outcome: a decision that is not there will never be.
   */
  boolean isLeftToRecovery(Uid uid) {
    GuardedTransaction transaction = live.get(uid);
    return transaction == null
        || transaction.completion().isLeftToRecovery(System.nanoTime() - patience.toNanos());
  }

  /** Returns the resource through which this coordinator started a branch, or null. */
  @Nullable EnlistedResource resourceOf(Uid uid, XidImple branch) {
    GuardedTransaction transaction = live.get(uid);
    Enlistments enlistments = transaction == null ? unsettled.get(uid) : transaction.enlistments();
    return enlistments == null ? null : enlistments.ownerOf(branch);
  }

  /** Returns whether this run of the coordinator may have sent a commit that is still at work. */
  boolean mayBeCommitting(Uid uid, XidImple branch) {
    return unacknowledged.contains(branch) || resourceOf(uid, branch) != null;
  }

  /** Returns the ended transactions whose resources are kept. Removing one lets them go. */
  Set<Uid> keptForRecovery() {
    return unsettled.keySet();
  }

  void onWorkForRecovery(Runnable wake) {
    wakeRecovery = wake;
  }

  void wakeRecovery() {
    wakeRecovery.run();
  }

  /** Waits for something that a stuck resource could hold up, and returns whether it came. */
  boolean await(BooleanSupplier condition) {
    return Uninterruptibly.await(condition, patience);
  }
}
