package dev.troth.xa.internal.narayana;

import dev.troth.InvalidArgumentException;
import dev.troth.InvalidStateException;
import dev.troth.Store;
import dev.troth.xa.RecoverySource;
import dev.troth.xa.XaSession;
import dev.troth.xa.XaStore;
import dev.troth.xa.internal.Checks;
import jakarta.transaction.TransactionSynchronizationRegistry;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.ReentrantLock;
import javax.transaction.xa.XAResource;
import org.jspecify.annotations.Nullable;

/** One run of Narayana, from locking its directory to freeing it. Thread-safe. */
public final class Narayana {
  private static final AtomicBoolean RUNNING = new AtomicBoolean();

  private final Decisions decisions;
  private final Recoverer recoverer;
  private final GuardedManager transactions;
  private final ReentrantLock closing = new ReentrantLock();
  private boolean closed;

  private Narayana(
      Decisions decisions,
      Map<String, RecoverySource> sources,
      int timeoutSeconds,
      Duration interval) {
    this.decisions = decisions;
    Settings.apply(decisions, timeoutSeconds);
    this.recoverer = new Recoverer(decisions, sources, interval);
    this.transactions = new GuardedManager();
  }

  public static Narayana start(
      Path directory,
      List<Store> stores,
      Map<String, RecoverySource> sources,
      int timeoutSeconds,
      Duration interval) {

    if (RUNNING.getAndSet(true)) {
      throw new InvalidStateException(
          "This class loader already has a coordinator; share that one, or close it first");
    }
    Decisions decisions = null;
    Narayana narayana = null;
    try {
      decisions = new Decisions(directory);
      narayana = new Narayana(decisions, sources, timeoutSeconds, interval);
      stores.forEach(narayana.recoverer::register);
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
    XaStore xa = XaStore.of(store);
    if (recoverer.register(store)) {
      recoverer.round();
    }
    return new EnlistingSession(xa, transactions);
  }

  public void enlist(String name, XAResource resource) {
    if (!recoverer.knows(name)) {
      throw new InvalidArgumentException(
          "No resource is registered as "
              + Checks.quote(name)
              + ", so a crash would leave it in doubt; register it with the coordinator's builder");
    }
    transactions.enlist(new GuardedResource(name, resource));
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
    boolean interrupted = Thread.interrupted(); // Narayana's joins give up on an interrupt.
    closing.lock();
    try {
      if (!closed) {
        closed = true;
        stop();
      }
    } finally {
      closing.unlock();
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  private void stop() {
    try {
      transactions.close();
      recoverer.close();
    } finally {
      release(decisions);
    }
  }

  private static void release(@Nullable Decisions decisions) {
    try (decisions) {
      DecisionLog.INSTANCE.use(null);
    } finally {
      RUNNING.set(false);
    }
  }
}
