package dev.troth.internal.txn;

import dev.troth.Snapshot;
import dev.troth.Transaction;
import dev.troth.TrothException;
import dev.troth.internal.io.Cleanup;
import dev.troth.internal.lock.Owner;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One user of an engine, with the transactions and snapshots that it has open. Thread-safe. */
public final class Client {
  final Transactions engine;

  /** Each is here until all that it held is freed. */
  private final Set<TopLevelTxn> transactions = ConcurrentHashMap.newKeySet();

  private final Set<StoreSnapshot> snapshots = ConcurrentHashMap.newKeySet();
  private volatile boolean closed;

  Client(Transactions engine) {
    this.engine = engine;
  }

  /** Begins a top-level transaction, with no time limit if {@code timeout} is null. */
  public Transaction begin(@Nullable Duration timeout) {
    return begin(engine.nextSeniority(), timeout);
  }

  TopLevelTxn begin(long seniority, @Nullable Duration timeout) {
    TopLevelTxn txn = new TopLevelTxn(this, new Owner(seniority), timeout);
    transactions.add(txn);
    return admit(txn);
  }

  public <T extends @Nullable Object> T call(Function<? super Transaction, ? extends T> work) {
    long seniority = engine.nextSeniority();
    // A retry keeps its seniority, so in time it is the oldest and no longer the victim.
    return Retry.untilNoDeadlock(() -> begin(seniority, null), work);
  }

  public Snapshot snapshot() {
    ensureOpen();
    StoreSnapshot snapshot = new StoreSnapshot(this, engine.tables.snapshot());
    snapshots.add(snapshot);
    return admit(snapshot);
  }

  /** Checks after the resource is registered, so that either this or {@link #close} closes it. */
  private <T extends AutoCloseable> T admit(T resource) {
    try {
      ensureOpen();
      return resource;
    } catch (TrothException e) {
      Cleanup.after(e, resource);
      throw e;
    }
  }

  public PreparedSet prepared() {
    ensureOpen();
    return engine.prepared;
  }

  public boolean isOpen() {
    return !closed && !engine.health.hasFailed();
  }

  /** Throws if this client is closed or the engine has failed. */
  public void ensureOpen() {
    engine.health.check();
    if (closed) {
      throw engine.health.closed();
    }
  }

  /** Ends all that is open. If this throws, it can be repeated. */
  public void close() {
    closed = true;
    transactions.forEach(TopLevelTxn::close);
    transactions.forEach(TopLevelTxn::cleanUp);
    snapshots.forEach(StoreSnapshot::close);
    engine.remove(this);
  }

  Transactions engine() {
    return engine;
  }

  Stream<TopLevelTxn> active() {
    return transactions.stream().filter(txn -> !txn.isOver());
  }

  Stream<StoreSnapshot> snapshots() {
    return snapshots.stream();
  }

  void expire() {
    transactions.forEach(TopLevelTxn::expireIfDue);
  }

  void cleanUp() {
    transactions.forEach(TopLevelTxn::cleanUpUnlessBusy);
    snapshots.forEach(StoreSnapshot::finishClosing);
  }

  void ended(TopLevelTxn txn) {
    transactions.remove(txn);
  }

  void ended(StoreSnapshot snapshot) {
    snapshots.remove(snapshot);
  }
}
