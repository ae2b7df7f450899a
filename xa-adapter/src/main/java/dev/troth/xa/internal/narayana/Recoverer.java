package dev.troth.xa.internal.narayana;

import com.arjuna.ats.arjuna.coordinator.ActionManager;
import com.arjuna.ats.arjuna.recovery.RecoveryManager;
import com.arjuna.ats.internal.arjuna.recovery.AtomicActionRecoveryModule;
import com.arjuna.ats.internal.jta.recovery.arjunacore.JTAActionStatusServiceXAResourceOrphanFilter;
import com.arjuna.ats.internal.jta.recovery.arjunacore.JTANodeNameXAResourceOrphanFilter;
import com.arjuna.ats.internal.jta.recovery.arjunacore.JTATransactionLogXAResourceOrphanFilter;
import com.arjuna.ats.internal.jta.recovery.arjunacore.XARecoveryModule;
import com.arjuna.ats.jta.common.jtaPropertyManager;
import com.arjuna.ats.jta.recovery.XAResourceOrphanFilter;
import com.arjuna.ats.jta.recovery.XAResourceRecoveryHelper;
import com.arjuna.ats.jta.xa.XidImple;
import dev.troth.InvalidStateException;
import dev.troth.Store;
import dev.troth.xa.RecoverySource;
import dev.troth.xa.internal.Checks;
import dev.troth.xa.internal.branch.BranchId;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import javax.transaction.xa.XAException;
import javax.transaction.xa.XAResource;
import javax.transaction.xa.Xid;

/**
 * Runs Narayana's recovery in rounds. It drives the modules itself, because Narayana's own scan
 * sleeps between its two passes, and start-up should not. Thread-safe.
 */
final class Recoverer implements AutoCloseable {
  private static final System.Logger LOGGER = System.getLogger("dev.troth.xa");

  private final Decisions decisions;
  private final Map<String, RecoverySource> sources;

  private final OrphanPatience patience = new OrphanPatience();
  private final RecoveryManager manager;
  private final AtomicActionRecoveryModule logged;
  private final XARecoveryModule branches;
  private final Thread thread;
  private final CountDownLatch stopped = new CountDownLatch(1);

  /** Held for a round, and guards what follows. */
  private final ReentrantLock turn = new ReentrantLock();

  private final List<RoundResource> links = new ArrayList<>();
  private final Set<String> unreachable = new HashSet<>();

  Recoverer(Decisions decisions, Map<String, RecoverySource> sources, Duration interval) {
    this.decisions = decisions;
    this.sources = new ConcurrentHashMap<>(sources);
    jtaPropertyManager
        .getJTAEnvironmentBean()
        .setXaResourceOrphanFilters(
            List.of(
                new JTATransactionLogXAResourceOrphanFilter(),
                new JTANodeNameXAResourceOrphanFilter(),
                new JTAActionStatusServiceXAResourceOrphanFilter(),
                this::spareCommitted,
                patience));
    logged = new AtomicActionRecoveryModule();
    branches = new XARecoveryModule();
    branches.addXAResourceRecoveryHelper(new LinkedResources());
    // A logged decision finds its resources through the manager's modules.
    manager = RecoveryManager.manager(RecoveryManager.DIRECT_MANAGEMENT);
    manager.addModule(branches);
    thread = new Thread(() -> repeat(interval), "troth-recovery");
    thread.setDaemon(true);
  }

  /** Adds a handle of a store, and returns whether it is the first of a new opening. */
  boolean register(Store store) {
    String name = StoreSource.resource(store).name();
    return sources.computeIfAbsent(name, unused -> new StoreSource()) instanceof StoreSource source
        && source.add(store);
  }

  boolean knows(String name) {
    return sources.containsKey(name);
  }

  /** Settles what can be settled now, and then goes on in the background. */
  void start() {
    round();
    thread.start();
  }

  /** Returns whether everything is settled. */
  boolean round() {
    turn.lock();
    try {
      // A branch that was put off is either gone a moment later or a true orphan.
      boolean settled = scan();
      return patience.isWaiting() ? scan() && !patience.isWaiting() : settled;
    } finally {
      turn.unlock();
    }
  }

  /** Returns the global ids of the transactions that have a record in the log. */
  List<String> unsettled() {
    return decisions.keys("").stream().map(Recoverer::globalId).toList();
  }

  /** Carries out what can be of a record, and then removes it. */
  void discard(String globalId) {
    turn.lock();
    try {
      // Checked before the round, which passes over a transaction that is completing.
      List<String> keys =
          decisions.keys("").stream().filter(key -> globalId(key).equals(globalId)).toList();
      for (String key : keys) {
        if (ActionManager.manager().get(DecisionLog.uidOf(key)) != null) {
          throw new InvalidStateException("The transaction " + globalId + " is still completing");
        }
      }
      round();
      if (stopped.getCount() == 0) {
        throw new InvalidStateException("The coordinator closed before it could discard anything");
      }
      if (!unreachable.isEmpty()) {
        throw new InvalidStateException(
            "Cannot reach "
                + Checks.quote(unreachable.iterator().next())
                + ", where a branch may still await the decision");
      }
      keys.forEach(decisions::remove);
    } finally {
      turn.unlock();
    }
  }

  private static String globalId(String key) {
    try {
      return BranchId.of(new XidImple(DecisionLog.uidOf(key))).global();
    } catch (XAException e) {
      throw new AssertionError("Narayana made a malformed Xid", e);
    }
  }

  private boolean scan() {
    if (stopped.getCount() == 0) {
      return false;
    }
    try {
      sources.forEach(this::connect);
      patience.nextRound();
      logged.periodicWorkFirstPass();
      branches.periodicWorkFirstPass();
      logged.periodicWorkSecondPass();
      branches.periodicWorkSecondPass();
      links.stream().filter(RoundResource::hasFailed).forEach(link -> unreachable.add(link.name()));
      return unreachable.isEmpty()
          && branches.isPeriodicWorkSuccessful()
          && links.stream().noneMatch(RoundResource::wasContradicted)
          && decisions.keys("").isEmpty();
    } finally {
      links.forEach(RoundResource::close);
      links.clear();
    }
  }

  /**
   * Narayana's list of branches can be older than its commits, and it would then roll those back.
   */
  private XAResourceOrphanFilter.Vote spareCommitted(Xid xid) {
    return links.stream().anyMatch(link -> link.hasCommitted(xid))
        ? XAResourceOrphanFilter.Vote.LEAVE_ALONE
        : XAResourceOrphanFilter.Vote.ABSTAIN;
  }

  private void connect(String name, RecoverySource source) {
    try {
      links.add(new RoundResource(name, Checks.present(source.connect(), "The link")));
      unreachable.remove(name);
    } catch (Exception e) {
      if (unreachable.add(name)) {
        LOGGER.log(
            System.Logger.Level.WARNING,
            "Cannot reach " + Checks.quote(name) + " for recovery, and will keep trying: " + e);
      }
    }
  }

  private void repeat(Duration interval) {
    while (stopped.getCount() > 0) {
      try {
        if (!stopped.await(TimeUnit.NANOSECONDS.convert(interval), TimeUnit.NANOSECONDS)) {
          round();
        }
      } catch (InterruptedException | RuntimeException | Error e) {
        LOGGER.log(
            System.Logger.Level.WARNING, "A round of recovery failed, and another will follow", e);
      }
    }
  }

  /** Returns when no round runs and the thread is gone. */
  @Override
  public void close() {
    stopped.countDown();
    Uninterruptibly.until(() -> !thread.isAlive(), thread::join);
    turn.lock();
    try {
      manager.terminate();
    } finally {
      turn.unlock();
    }
  }

  /** The resources of the present round. Narayana asks again whenever it misses a branch. */
  private final class LinkedResources implements XAResourceRecoveryHelper {
    @Override
    public boolean initialise(String unused) {
      return true;
    }

    @Override
    public XAResource[] getXAResources() {
      return links.toArray(XAResource[]::new);
    }
  }
}
