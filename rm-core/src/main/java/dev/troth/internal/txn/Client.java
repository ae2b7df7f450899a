package dev.troth.internal.txn;

import dev.troth.Snapshot;
import dev.troth.Transaction;
import dev.troth.TrothException;
import dev.troth.internal.io.Cleanup;
import dev.troth.internal.lock.Owner;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One user of an engine, with the transactions and snapshots that it has open. Thread-safe. */
public final class Client {
  private final Transactions engine;
  private final Set<Txn> active = ConcurrentHashMap.newKeySet();
  private final Set<StoreSnapshot> snapshots = ConcurrentHashMap.newKeySet();
  private final AtomicBoolean closed = new AtomicBoolean();

  Client(Transactions engine) {
    this.engine = engine;
  }

  /** Begins a top-level transaction, with no time limit if {@code timeout} is null. */
  public Transaction begin(@Nullable Duration timeout) {
    return begin(engine.nextSeniority(), timeout);
  }

  Txn begin(long seniority, @Nullable Duration timeout) {
    Txn txn = new Txn(this, new Owner(seniority), timeout);
    active.add(txn);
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
    return !closed.get() && !engine.health.hasFailed();
  }

  /** Throws if this client is closed or the engine has failed. */
  public void ensureOpen() {
    engine.health.check();
    if (closed.get()) {
      throw engine.health.closed();
    }
  }

  /** Ends all that is open, and returns whether this call was the one that closed the client. */
  public boolean close() {
    if (closed.getAndSet(true)) {
      return false;
    }
    active.forEach(Txn::close);
    snapshots.forEach(StoreSnapshot::close);
    engine.remove(this);
    return true;
  }

  Transactions engine() {
    return engine;
  }

  Stream<Txn> active() {
    return active.stream();
  }

  Stream<StoreSnapshot> snapshots() {
    return snapshots.stream();
  }

  void expire() {
    active.forEach(Txn::expireIfDue);
  }

  void ended(Txn txn) {
    active.remove(txn);
  }

  void ended(StoreSnapshot snapshot) {
    snapshots.remove(snapshot);
  }
}
