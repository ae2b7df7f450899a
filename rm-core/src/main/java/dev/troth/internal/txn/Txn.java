package dev.troth.internal.txn;

import static java.util.Objects.requireNonNull;

import dev.troth.DeadlockException;
import dev.troth.Durability;
import dev.troth.InvalidStateException;
import dev.troth.OutcomeUnknownException;
import dev.troth.PreparedTransaction;
import dev.troth.Savepoint;
import dev.troth.Table;
import dev.troth.TableDefinition;
import dev.troth.TableSpec;
import dev.troth.Transaction;
import dev.troth.TransactionTimeoutException;
import dev.troth.TrothException;
import dev.troth.internal.io.Require;
import dev.troth.internal.lock.Owner;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The life of one transaction in a family.
 *
 * <p>One mutex guards the states, children and write sets of the whole family, and is held only for
 * work in memory. Leaving {@code ACTIVE} under it is what decides a race between a commit, a
 * rollback and a timeout.
 */
final class Txn implements Transaction {
  /** Stands for the writes of every transaction that has ended, and is never changed. */
  private static final WriteSet RETIRED = new WriteSet();

  private final Client client;
  private final Transactions engine;
  private final @Nullable Txn parent;
  private final ReentrantLock mutex;
  private final Owner owner;
  private final Deque<Txn> children = new ArrayDeque<>(0);
  private final @Nullable Duration timeout;
  private final long begunAtNanos;

  private WriteSet writes = new WriteSet();
  private @Nullable Savepoints savepoints;
  private volatile State state = State.ACTIVE;
  private volatile @Nullable InDoubt prepared;

  /** Says why it was a deadlock's victim or timed out. */
  private String reason = "";

  Txn(Client client, Owner owner, @Nullable Duration timeout) {
    this(client, null, new ReentrantLock(), owner, timeout);
  }

  private Txn(
      Client client,
      @Nullable Txn parent,
      ReentrantLock mutex,
      Owner owner,
      @Nullable Duration timeout) {
    this.client = client;
    this.engine = client.engine();
    this.parent = parent;
    this.mutex = mutex;
    this.owner = owner;
    this.timeout = timeout;
    this.begunAtNanos = timeout == null ? 0 : System.nanoTime();
  }

  @Override
  public <K, V> Table<K, V> table(TableSpec<K, V> spec) {
    return new TxnTable<>(this, new Coding<>(spec));
  }

  @Override
  public List<TableDefinition> tables() {
    return TxnCatalog.list(this);
  }

  @Override
  public boolean drop(String table) {
    return TxnCatalog.drop(this, Require.name(table, "A table's name"));
  }

  @Override
  public Transaction begin() {
    mutex.lock();
    try {
      ensureActive();
      Txn child = new Txn(client, this, mutex, new Owner(owner), null);
      children.add(child);
      return child;
    } finally {
      mutex.unlock();
    }
  }

  @Override
  public Savepoint savepoint() {
    return whileUsable(
        () -> {
          if (savepoints == null) {
            savepoints = new Savepoints(this);
          }
          return savepoints.add();
        });
  }

  @Override
  public State state() {
    InDoubt inDoubt = prepared;
    return inDoubt == null ? state : inDoubt.state();
  }

  @Override
  public void commit() {
    commit(engine.options.durability());
  }

  @Override
  public void commit(Durability durability) {
    Require.present(durability, "The durability");
    InDoubt inDoubt = prepared;
    if (inDoubt != null) {
      inDoubt.commit();
    } else if (parent != null) {
      commitInto(parent);
    } else {
      runWhileUsable(() -> state = State.COMPLETING);
      complete(
          () -> {
            if (!writes.isEmpty()) {
              engine.commitPath.append(
                  new LogRecord.Commit(System.currentTimeMillis(), writes), durability);
            }
          });
      end(State.COMMITTED);
    }
  }

  @Override
  public boolean commitIfReadOnly() {
    return whileUsable(
        () -> {
          boolean readOnly = writes.isEmpty();
          if (readOnly) {
            commit();
          }
          return readOnly;
        });
  }

  private void commitInto(Txn heir) {
    runWhileUsable(
        () -> {
          try {
            heir.writes.absorb(writes);
            engine.locks.passToParent(owner);
          } catch (OutOfMemoryError e) {
            heir.abort(State.ROLLED_BACK, ""); // It must not commit half of this child.
            throw e;
          }
          retire(State.COMMITTED);
        });
  }

  @Override
  public PreparedTransaction prepare(String id, byte[] attachment) {
    byte[] kept = PreparedSet.checkArguments(id, attachment);
    runWhileUsable(
        () -> {
          if (parent != null) {
            throw new InvalidStateException(
                "A child cannot be prepared; commit it, and prepare the top-level transaction");
          }
          engine.commitPath.requireWritable();
          engine.prepared.reserve(id);
          state = State.COMPLETING;
        });
    complete(() -> prepared = engine.prepared.prepare(id, kept, writes, owner));
    mutex.lock();
    try {
      retire(State.PREPARED);
    } finally {
      mutex.unlock();
    }
    return requireNonNull(prepared);
  }

  /** Runs the logging step of a commit or prepare, and ends the transaction if it fails. */
  private void complete(Runnable logging) {
    try {
      logging.run();
    } catch (TrothException e) {
      end(e instanceof OutcomeUnknownException ? State.UNKNOWN : State.ROLLED_BACK);
      throw e;
    } catch (RuntimeException | Error e) {
      engine.health.fail(e); // It may have come before the append or after it.
      end(State.UNKNOWN);
      throw new OutcomeUnknownException(
          "The store failed during a commit or prepare; open it again to learn the outcome: " + e,
          e);
    }
  }

  @Override
  public void rollback() {
    abort(State.ROLLED_BACK, "");
    InDoubt inDoubt = prepared;
    State now = state;
    if (inDoubt != null) {
      inDoubt.rollback();
    } else if (now != State.ROLLED_BACK && now != State.DEADLOCK_VICTIM && now != State.TIMED_OUT) {
      throw notActive(now);
    }
  }

  @Override
  public void close() {
    abort(State.ROLLED_BACK, "");
  }

  void expireIfDue() {
    if (timeout != null
        && System.nanoTime() - begunAtNanos >= TimeUnit.NANOSECONDS.convert(timeout)) {
      abort(
          State.TIMED_OUT,
          "The transaction was rolled back because it ran longer than its timeout of "
              + TimeUnit.MILLISECONDS.convert(timeout)
              + " ms");
    }
  }

  /** Rolls back this transaction and its descendants, deepest first, if it is still active. */
  void abort(State outcome, String why) {
    if (state != State.ACTIVE) {
      return;
    }
    mutex.lock();
    try {
      for (Txn at = this; state == State.ACTIVE; ) {
        while (!at.children.isEmpty()) {
          at = at.children.getLast();
        }
        at.reason = why;
        at.end(outcome);
        at = Objects.requireNonNullElse(at.parent, this);
      }
    } finally {
      mutex.unlock();
    }
  }

  /** The state changes before the locks go, so a read that outlives them finds out. */
  private void end(State outcome) {
    mutex.lock();
    try {
      retire(outcome);
      engine.locks.release(owner);
    } finally {
      mutex.unlock();
    }
  }

  private void retire(State outcome) {
    state = outcome;
    writes = RETIRED;
    savepoints = null;
    if (parent == null) {
      client.ended(this);
    } else {
      parent.children.removeLastOccurrence(this);
    }
  }

  /** Runs an action on the family's write sets, if this transaction may be used directly. */
  <T extends @Nullable Object> T whileUsable(Supplier<T> action) {
    mutex.lock();
    try {
      ensureActive();
      if (!children.isEmpty()) {
        throw new InvalidStateException(
            "The transaction has a live child; commit or roll back the child first");
      }
      return action.get();
    } finally {
      mutex.unlock();
    }
  }

  void runWhileUsable(Runnable action) {
    whileUsable(
        () -> {
          action.run();
          return null;
        });
  }

  void ensureUsable() {
    whileUsable(() -> null);
  }

  void ensureActive() {
    State now = state;
    client.ensureOpen();
    if (now != State.ACTIVE) {
      throw notActive(state());
    }
  }

  private TrothException notActive(State now) {
    return switch (now) {
      case DEADLOCK_VICTIM -> new DeadlockException(reason);
      case TIMED_OUT -> new TransactionTimeoutException(reason);
      case COMMITTED -> new InvalidStateException("The transaction has committed; begin a new one");
      case ROLLED_BACK ->
          new InvalidStateException("The transaction was rolled back; begin a new one");
      case PREPARED ->
          new InvalidStateException(
              "The transaction is prepared, and can only be committed or rolled back");
      case UNKNOWN ->
          new InvalidStateException(
              "The store failed during the transaction's commit; open it again to learn the outcome");
      case ACTIVE, COMPLETING ->
          new InvalidStateException("Another thread is completing the transaction");
    };
  }

  boolean wasPrepared() {
    return prepared != null;
  }

  Transactions engine() {
    return engine;
  }

  Owner owner() {
    return owner;
  }

  @Nullable Txn parent() {
    return parent;
  }

  /** Guarded by the family's mutex. */
  WriteSet writes() {
    return writes;
  }
}
