package dev.troth.xa;

import dev.troth.InvalidArgumentException;
import dev.troth.InvalidStateException;
import dev.troth.Store;
import dev.troth.StoreInUseException;
import dev.troth.xa.internal.Checks;
import dev.troth.xa.internal.narayana.Narayana;
import jakarta.transaction.TransactionManager;
import jakarta.transaction.TransactionSynchronizationRegistry;
import jakarta.transaction.UserTransaction;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import javax.sql.XADataSource;
import javax.transaction.xa.XAResource;

/**
 * A JTA transaction manager for programs that have none: Narayana, set up for one process, with its
 * decisions in a directory of its own. Thread-safe.
 *
 * <p>It opens no socket. Narayana keeps its state in static fields, so a class loader has one
 * coordinator at a time, and must not use Narayana in any other way.
 */
public final class Coordinator implements AutoCloseable {
  private final Narayana narayana;

  private Coordinator(Narayana narayana) {
    this.narayana = narayana;
  }

  /** Starts a coordinator for these stores alone. See {@link Builder#start}. */
  public static Coordinator start(Path directory, Store... stores) {
    Builder builder = builder(directory);
    Arrays.stream(Checks.present(stores, "The stores")).forEach(builder::store);
    return builder.start();
  }

  /**
   * Begins to describe a coordinator.
   *
   * @param directory where it keeps its name and decisions; it must last as long as the resources
   *     do, and no copy of it may be in use elsewhere
   */
  public static Builder builder(Path directory) {
    return new Builder(Checks.present(directory, "The directory"));
  }

  /**
   * Returns the transaction manager. Neither it nor its transactions can be cast to Narayana's
   * classes.
   */
  public TransactionManager transactionManager() {
    return narayana.transactions();
  }

  /** Returns the application's view of the transaction manager. */
  public UserTransaction userTransaction() {
    return narayana.transactions();
  }

  /** Returns the registry that connection pools and frameworks ask for. */
  public TransactionSynchronizationRegistry synchronizationRegistry() {
    return narayana.registry();
  }

  /**
   * Opens a session that enlists itself in the calling thread's transaction whenever it is used.
   * One session can serve all threads. If the store is new to this coordinator, or was opened
   * again, its branches in doubt are settled first.
   *
   * @throws InvalidArgumentException if another open store, such as a copy, has the same id
   */
  public XaSession session(Store store) {
    return narayana.session(Checks.present(store, "The store"));
  }

  /**
   * Enlists a resource in the calling thread's transaction, under the name by which its resource
   * manager was registered. The name lets recovery see that a branch is finished; a resource that
   * is enlisted without it is recovered too, but a crash can leave its decision in the log until it
   * is discarded.
   *
   * <p>After a timeout the resource stays in its branch until the application calls commit or
   * rollback. Outside the branch, its connection would commit each later statement by itself.
   *
   * @throws InvalidArgumentException if no resource manager has that name
   * @throws InvalidStateException if there is no active transaction, or the resource refuses; the
   *     transaction can then only roll back
   */
  public void enlist(String name, XAResource resource) {
    narayana.enlist(Checks.present(name, "The name"), Checks.present(resource, "The resource"));
  }

  /**
   * Runs a round of recovery now, and returns whether everything is settled: every resource manager
   * was reached, and the log holds no decision. A transaction that is completing just now may count
   * either way. A resource manager that is silent for five seconds counts as not reached.
   */
  public boolean recover() {
    return narayana.recover();
  }

  /**
   * Lists the transactions that have a record in the log, by the {@code xid:FORMAT:GLOBAL} that the
   * ids of their branches begin with. A record stays while a branch awaits its commit, and after a
   * heuristic outcome, also of a transaction that was rolled back. A branch in doubt whose
   * transaction has none is to be rolled back, unless its decision was {@linkplain #discard
   * discarded}.
   */
  public List<String> unsettled() {
    return narayana.unsettled();
  }

  /**
   * Takes a transaction that recovery cannot finish off the {@linkplain #unsettled list}: one with
   * a heuristic outcome, or a branch in a resource manager that is gone for good. Recovery tries
   * its branches first. If it was to commit, a branch of it that turns up later is still committed.
   *
   * @throws InvalidStateException if a registered resource manager cannot be reached or fails a
   *     scan or a commit, or the transaction is still completing
   */
  public void discard(String transaction) {
    narayana.discard(Checks.present(transaction, "The transaction"));
  }

  /**
   * Rolls back the active transactions, waits for those that are completing, ends its threads and
   * frees the directory. It gives up on a call that another resource manager has not answered for
   * five seconds, and the next start settles that transaction. The stores stay open. A callback may
   * call this, and closing twice does nothing.
   */
  @Override
  public void close() {
    narayana.close();
  }

  /** Collects what a coordinator must recover. For one thread at a time. */
  public static final class Builder {
    private final Path directory;
    private final List<Store> stores = new ArrayList<>();
    private final Map<String, RecoverySource> sources = new LinkedHashMap<>();
    private int timeoutSeconds = 60;
    private Duration recoveryInterval = Duration.ofSeconds(10);

    private Builder(Path directory) {
      this.directory = directory;
    }

    /** Registers an open store. */
    public Builder store(Store store) {
      stores.add(Checks.present(store, "The store"));
      return this;
    }

    /** Registers a database. See {@link #resource(String, RecoverySource)}. */
    public Builder database(String name, XADataSource dataSource) {
      return resource(name, RecoverySource.of(dataSource));
    }

    /**
     * Registers any other resource manager. Every one that takes part in transactions must be.
     *
     * @param name logged with each decision; it must always mean this resource manager, since a
     *     branch that the one of this name does not know counts as committed
     */
    public Builder resource(String name, RecoverySource source) {
      Checks.present(source, "The source");
      if (Checks.present(name, "The name").isEmpty() || sources.putIfAbsent(name, source) != null) {
        throw new InvalidArgumentException(
            "Each resource needs a name of its own, and "
                + Checks.quote(name)
                + " is empty or taken");
      }
      return this;
    }

    /**
     * Sets how long a transaction may last unless its thread says: whole seconds, 60 by default.
     */
    public Builder transactionTimeout(Duration timeout) {
      timeoutSeconds = Checks.seconds(timeout, "transactionTimeout");
      return this;
    }

    /** Sets the pause between rounds of recovery in the background: 10 seconds by default. */
    public Builder recoveryInterval(Duration interval) {
      if (Checks.present(interval, "recoveryInterval").isNegative() || interval.isZero()) {
        throw new InvalidArgumentException("recoveryInterval must be positive, but is " + interval);
      }
      recoveryInterval = interval;
      return this;
    }

    /**
     * Starts the coordinator. When this returns, the branches that it had left in doubt are settled
     * in every resource manager that could be reached. The others are retried in the background.
     *
     * @throws StoreInUseException if another process or class loader has the directory
     * @throws InvalidStateException if this class loader has a coordinator, or has used Narayana
     */
    public Coordinator start() {
      return new Coordinator(
          Narayana.start(
              directory,
              new Narayana.Options(
                  stores, sources, timeoutSeconds, recoveryInterval, Narayana.PATIENCE)));
    }
  }
}
