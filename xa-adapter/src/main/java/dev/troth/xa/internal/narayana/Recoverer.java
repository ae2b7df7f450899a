package dev.troth.xa.internal.narayana;

import com.arjuna.ats.arjuna.recovery.RecoveryManager;
import com.arjuna.ats.internal.arjuna.recovery.AtomicActionRecoveryModule;
import com.arjuna.ats.internal.jta.recovery.arjunacore.JTAActionStatusServiceXAResourceOrphanFilter;
import com.arjuna.ats.internal.jta.recovery.arjunacore.JTANodeNameXAResourceOrphanFilter;
import com.arjuna.ats.internal.jta.recovery.arjunacore.JTATransactionLogXAResourceOrphanFilter;
import com.arjuna.ats.internal.jta.recovery.arjunacore.XARecoveryModule;
import com.arjuna.ats.jta.common.jtaPropertyManager;
import com.arjuna.ats.jta.recovery.XAResourceRecoveryHelper;
import dev.troth.xa.RecoverySource;
import dev.troth.xa.XaStore;
import dev.troth.xa.internal.Checks;
import dev.troth.xa.internal.branch.StoreResource;
import java.time.Duration;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import javax.transaction.xa.XAResource;

/**
 * Runs Narayana's recovery in rounds. It drives the modules itself, because Narayana's own scan
 * sleeps between its two passes, and start-up should not. Thread-safe.
 */
final class Recoverer implements AutoCloseable {
  private static final System.Logger LOGGER = System.getLogger("dev.troth.xa");

  private final Decisions decisions;
  private final Map<String, RecoverySource> sources;
  private final Map<String, XAResource> stores = new ConcurrentHashMap<>();
  private final OrphanPatience patience = new OrphanPatience();
  private final RecoveryManager manager;
  private final AtomicActionRecoveryModule logged;
  private final XARecoveryModule branches;
  private final Thread thread;
  private final CountDownLatch stopped = new CountDownLatch(1);

  /** Held for a round, and guards what follows. */
  private final ReentrantLock turn = new ReentrantLock();

  private final Map<String, RecoverySource.Link> links = new LinkedHashMap<>();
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

  /** Adds a store, in place of an earlier opening of it. Returns whether that opening is new. */
  boolean register(XaStore store) {
    StoreResource resource = (StoreResource) store.session().xaResource();
    // Always the newest handle, as an older one on the same engine may since have been closed.
    sources.put(resource.name(), () -> new RecoverySource.Link(resource, () -> {}));
    return !resource.isSameRM(stores.put(resource.name(), resource));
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
      return unreachable.isEmpty()
          && branches.isPeriodicWorkSuccessful()
          && decisions.keys("").isEmpty();
    } finally {
      links.forEach(Recoverer::disconnect);
      links.clear();
    }
  }

  private void connect(String name, RecoverySource source) {
    try {
      links.put(name, Checks.present(source.connect(), "The link"));
      unreachable.remove(name);
    } catch (Exception e) {
      if (unreachable.add(name)) {
        LOGGER.log(
            System.Logger.Level.WARNING,
            "Cannot reach \"" + name + "\" for recovery, and will keep trying: " + e);
      }
    }
  }

  private static void disconnect(String name, RecoverySource.Link link) {
    try {
      link.connection().close();
    } catch (Exception e) {
      LOGGER.log(
          System.Logger.Level.WARNING,
          "Cannot close the recovery connection to \"" + name + "\": " + e);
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
      return links.entrySet().stream()
          .map(link -> new NamedResource(link.getKey(), link.getValue().resource()))
          .toArray(XAResource[]::new);
    }
  }
}
