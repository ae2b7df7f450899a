package dev.troth.internal.txn;

import static java.util.Objects.requireNonNull;

import dev.troth.Durability;
import dev.troth.InvalidStateException;
import dev.troth.OutcomeUnknownException;
import dev.troth.PreparedTransaction;
import dev.troth.RecordSpec;
import dev.troth.RecordTable;
import dev.troth.Savepoint;
import dev.troth.Table;
import dev.troth.TableDefinition;
import dev.troth.TableSpec;
import dev.troth.Transaction;
import dev.troth.TrothException;
import dev.troth.internal.io.Require;
import dev.troth.internal.lock.Owner;
import dev.troth.internal.table.TableSnapshot;
import dev.troth.internal.txn.writes.Manifest;
import dev.troth.internal.txn.writes.Scratch;
import dev.troth.internal.txn.writes.WriteSet;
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
 * <p>One mutex guards the states, children and write sets of the whole family, and is never held
 * during a wait for a lock or the log. Leaving {@code ACTIVE} under it is what decides a race
 * between a commit, a rollback and a timeout.
 */
final class Txn implements Transaction {
  private final Client client;
  private final Transactions engine;
  private final @Nullable Txn parent;
  private final Family family;
  private final ReentrantLock mutex;
  private final Owner owner;
  private final Deque<Txn> children = new ArrayDeque<>(0);
  private final @Nullable Duration timeout;
  private final long begunAtNanos;

  private @Nullable WriteSet writes;
  private @Nullable Loans loans;
  private @Nullable Savepoints savepoints;
  private volatile State state = State.ACTIVE;
  private volatile @Nullable InDoubt prepared;

  /** Says why it was a deadlock's victim or timed out. */
  private String reason = "";

  Txn(Client client, Owner owner, @Nullable Duration timeout) {
    this(client, null, client.engine().newFamily(), owner, timeout);
  }

  private Txn(
      Client client, @Nullable Txn parent, Family family, Owner owner, @Nullable Duration timeout) {
    this.client = client;
    this.engine = client.engine();
    this.parent = parent;
    this.family = family;
    this.mutex = family.mutex;
    this.writes = new WriteSet(family.scratch);
    this.owner = owner;
    this.timeout = timeout;
    this.begunAtNanos = parent == null ? System.nanoTime() : 0;
  }

  @Override
  public <K, V> Table<K, V> table(TableSpec<K, V> spec) {
    return new TxnTable<>(this, spec);
  }

  @Override
  public <V> RecordTable<V> table(RecordSpec<V> spec) {
    return new TxnTable.Numbered<>(this, spec);
  }

  @Override
  public void afterCommit(String handler, byte[] payload) {
    byte[] kept = engine.actions().admit(handler, payload);
    runWhileUsable(() -> writes().addAction(family.nextAction(), handler, kept));
  }

  @Override
  public List<TableDefinition> tables() {
    return TxnCatalog.list(this);
  }

  @Override
  public boolean create(TableSpec<?, ?> spec) {
    return TxnCatalog.create(this, new Coding<>(spec, engine.tables.kinds()).definition());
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
      Txn child = new Txn(client, this, family, new Owner(owner), null);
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
      Manifest manifest = whileUsable(() -> beginCompleting(null));
      complete(
          () -> {
            if (!writes().isEmpty()) {
              engine.commitPath.append(
                  new LogRecord.Commit(System.currentTimeMillis(), manifest, writes()), durability);
            }
          });
      end(State.COMMITTED);
    }
  }

  @Override
  public boolean commitIfReadOnly() {
    return whileUsable(
        () -> {
          boolean readOnly = writes().isEmpty();
          if (readOnly) {
            commit();
          }
          return readOnly;
        });
  }

  private void commitInto(Txn heir) {
    runWhileUsable(
        () -> {
          requireNoOutputs();
          try {
            heir.writes().absorb(writes());
            engine.locks.passToParent(owner);
          } catch (RuntimeException | Error e) {
            heir.abort(State.ROLLED_BACK, ""); // It must not commit half of this child.
            throw e;
          }
          retire(State.COMMITTED);
        });
  }

  @Override
  public PreparedTransaction prepare(String id, byte[] attachment) {
    byte[] kept = PreparedSet.checkArguments(id, attachment);
    Manifest manifest =
        whileUsable(
            () -> {
              if (parent != null) {
                throw new InvalidStateException(
                    "A child cannot be prepared; commit it, and prepare the top-level transaction");
              }
              engine.commitPath.requireWritable();
              return beginCompleting(id);
            });
    complete(() -> prepared = engine.prepared.prepare(id, kept, manifest, writes(), owner));
    mutex.lock();
    try {
      retire(State.PREPARED);
    } finally {
      mutex.unlock();
    }
    return requireNonNull(prepared);
  }

  /** Leaves {@code ACTIVE} for a commit or, with an id, a prepare, unless something refuses. */
  private Manifest beginCompleting(@Nullable String id) {
    requireNoOutputs();
    Manifest manifest = writes().isEmpty() ? Manifest.PLAIN : writes().manifest();
    engine.commitPath.preread(manifest, id);
    if (id != null) {
      engine.prepared.reserve(id);
    }
    writes().forgetMarks();
    state = State.COMPLETING;
    return manifest;
  }

  private void requireNoOutputs() {
    if (loans != null) {
      loans.requireNoOutputs();
    }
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
      throw Refusals.of(now, reason);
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
    writes().release();
    writes = null;
    savepoints = null;
    if (loans != null) {
      loans.closeAll();
    }
    if (parent == null) {
      family.scratch.close();
      engine.activity().countEnd(outcome);
      client.ended(this);
    } else {
      parent.children.removeLastOccurrence(this);
    }
  }

  /** Runs an action on the family's write sets, if this transaction may be used directly. */
  <T extends @Nullable Object> T whileUsable(Supplier<T> action) {
    mutex.lock();
    try {
      requireUsable();
      return action.get();
    } finally {
      unlockAfterWork();
    }
  }

  private void requireUsable() {
    ensureActive();
    if (!children.isEmpty()) {
      throw new InvalidStateException(
          "The transaction has a live child; commit or roll back the child first");
    }
  }

  /** Like {@link #whileUsable}, for an action that a live child does not stand in the way of. */
  <T extends @Nullable Object> T whileActive(Supplier<T> action) {
    mutex.lock();
    try {
      ensureActive();
      return action.get();
    } finally {
      unlockAfterWork();
    }
  }

  /** Any write set of the family may have lost changes with its scratch file. */
  private void unlockAfterWork() {
    try {
      if (family.scratch.hasFailed()) {
        Txn root = this;
        while (root.parent != null) {
          root = root.parent;
        }
        root.abort(State.ROLLED_BACK, "");
      }
    } finally {
      mutex.unlock();
    }
  }

  /** Closes a snapshot that is among its loans, unless its end has done so. */
  void giveBack(TableSnapshot snapshot) {
    mutex.lock();
    try {
      loans().close(snapshot);
    } finally {
      mutex.unlock();
    }
  }

  void runWhileUsable(Runnable action) {
    mutex.lock();
    try {
      requireUsable();
      action.run();
    } finally {
      unlockAfterWork();
    }
  }

  void ensureUsable() {
    whileUsable(() -> null);
  }

  void ensureActive() {
    State now = state;
    client.ensureOpen();
    if (now != State.ACTIVE) {
      throw Refusals.of(state(), reason);
    }
  }

  /** For a top-level transaction. */
  Duration age() {
    return Duration.ofNanos(System.nanoTime() - begunAtNanos);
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
    return requireNonNull(writes);
  }

  /** Guarded by the family's mutex. */
  Loans loans() {
    if (loans == null) {
      loans = new Loans();
    }
    return loans;
  }

  Scratch scratch() {
    return family.scratch;
  }
}
