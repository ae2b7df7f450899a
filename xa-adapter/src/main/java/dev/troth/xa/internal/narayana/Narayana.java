package dev.troth.xa.internal.narayana;

import dev.troth.InvalidArgumentException;
import dev.troth.InvalidStateException;
import dev.troth.Store;
import dev.troth.xa.RecoverySource;
import dev.troth.xa.XaSession;
import dev.troth.xa.XaStore;
import dev.troth.xa.internal.Checks;
import dev.troth.xa.internal.Uninterruptibly;
import jakarta.transaction.TransactionSynchronizationRegistry;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import javax.transaction.xa.XAResource;
import org.jspecify.annotations.Nullable;

/** One run of Narayana, from locking its directory to freeing it. Thread-safe. */
public final class Narayana {
  /** How long one call on another resource manager may take before nobody waits for it. */
  public static final Duration PATIENCE = Duration.ofSeconds(5);

  private static final AtomicBoolean RUNNING = new AtomicBoolean();

  /** What a coordinator is told when it starts. */
  public record Options(
      List<Store> stores,
      Map<String, RecoverySource> sources,
      int timeoutSeconds,
      Duration recoveryInterval,
      Duration patience) {}

  private final Decisions decisions;
  private final Recoverer recoverer;
  private final GuardedManager transactions;
  private final int timeoutSeconds;
  private final AtomicReference<@Nullable Thread> closer = new AtomicReference<>();
  private volatile boolean closed;

  private Narayana(Decisions decisions, Options options) {
    LiveTransactions live = new LiveTransactions(options.patience);
    Settings.apply(decisions.nodeName());
    DecisionLog.INSTANCE.use(decisions, live);
    this.decisions = decisions;
    this.timeoutSeconds = options.timeoutSeconds;
    this.recoverer = new Recoverer(decisions, live, options.sources, options.recoveryInterval);
    this.transactions = new GuardedManager(live, timeoutSeconds);
  }

  public static Narayana start(Path directory, Options options) {
    if (RUNNING.getAndSet(true)) {
      throw new InvalidStateException(
          "This class loader already has a coordinator; share that one, or close it first");
    }
    Decisions decisions = null;
    Narayana narayana = null;
    try {
      decisions = new Decisions(directory);
      narayana = new Narayana(decisions, options);
      options.stores.forEach(narayana.recoverer::register);
      narayana.transactions.start();
      narayana.recoverer.start();
      return narayana;
    } catch (RuntimeException | Error e) {
      if (narayana != null) {
        narayana.close();
      } else {
        release(decisions);
      }
      throw e;
    }
  }

  public GuardedManager transactions() {
    return transactions;
  }

  public TransactionSynchronizationRegistry registry() {
    return transactions.registry();
  }

  public XaSession session(Store store) {
    transactions.ensureOpen();
    XaStore xa = XaStore.of(store, Duration.ofSeconds(timeoutSeconds));
    recoverer.registerAndSettle(store);
    return new EnlistingSession(xa, transactions);
  }

  public void enlist(String name, XAResource resource) {
    if (!recoverer.knows(name)) {
      throw new InvalidArgumentException(
          "No resource is registered as "
              + Checks.quote(name)
              + ", so a crash would leave it in doubt; register it with the coordinator's builder");
    }
    transactions.enlist(name, resource);
  }

  public boolean recover() {
    transactions.ensureOpen();
    return recoverer.round();
  }

  public List<String> unsettled() {
    transactions.ensureOpen();
    return recoverer.unsettled();
  }

  public void discard(String globalId) {
    transactions.ensureOpen();
    recoverer.discard(globalId);
  }

  public void close() {
    if (closer.compareAndSet(null, Thread.currentThread())) {
      try {
        stop();
      } finally {
        closed = true;
      }
    } else if (!isCallback()) { // The thread that is closing may be waiting for a callback.
      Uninterruptibly.await(() -> closed);
    }
  }

  private boolean isCallback() {
    return Thread.currentThread().equals(closer.get())
        || OwnThread.isCurrent()
        || transactions.isCompletingOnThisThread();
  }

  private void stop() {
    try (recoverer) {
      if (transactions.close()) {
        recoverer.settleStores(); // A commit that is stuck elsewhere must not keep them locked.
      }
    } finally {
      release(decisions);
    }
  }

  private static void release(@Nullable Decisions decisions) {
    try (decisions) {
      DecisionLog.INSTANCE.release();
      Settings.withdraw();
    } finally {
      RUNNING.set(false);
    }
  }
}
