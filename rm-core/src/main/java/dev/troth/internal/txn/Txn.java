package dev.troth.internal.txn;

import static java.util.Objects.requireNonNull;

import dev.troth.InvalidStateException;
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
import dev.troth.internal.txn.writes.Scratch;
import dev.troth.internal.txn.writes.WriteSet;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One transaction in a family, as a place to work in. {@link TopLevelTxn} and {@link ChildTxn} say
 * how it ends.
 *
 * <p>The family's mutex is never held during a wait for a lock or the log. A top-level transaction
 * can be rolled back and lose its locks without that mutex, so whatever was read counts only if the
 * transaction was still active after it.
 */
abstract sealed class Txn implements Transaction permits TopLevelTxn, ChildTxn {
  final Client client;
  final Family family;
  private final Owner owner;

  volatile State state = State.ACTIVE;

  /** Says why it was a deadlock's victim or timed out. Set before the state. */
  String reason = "";

  /** The newest of its live children, which leads to the others. */
  @Nullable ChildTxn lastChild;

  private @Nullable WriteSet writes;
  private @Nullable Loans loans;
  private @Nullable Savepoints savepoints;

  Txn(Client client, Family family, Owner owner) {
    this.client = client;
    this.family = family;
    this.owner = owner;
    this.writes = new WriteSet(family.scratch);
  }

  abstract TopLevelTxn root();

  abstract @Nullable Txn parent();

  /** Rolls back this transaction and its descendants, if it is still active. */
  abstract void abort(State outcome, String why);

  @Override
  public final <K, V> Table<K, V> table(TableSpec<K, V> spec) {
    return new TxnTable<>(this, spec);
  }

  @Override
  public final <V> RecordTable<V> table(RecordSpec<V> spec) {
    return new TxnTable.Numbered<>(this, spec);
  }

  @Override
  public final void afterCommit(String handler, byte[] payload) {
    byte[] kept = engine().actions().admit(handler, payload);
    runWhileUsable(() -> change(() -> writes().addAction(family.nextAction(), handler, kept)));
  }

  @Override
  public final List<TableDefinition> tables() {
    return TxnCatalog.list(this);
  }

  @Override
  public final boolean create(TableSpec<?, ?> spec) {
    return TxnCatalog.create(this, new Coding<>(spec, engine().tables.kinds()).definition());
  }

  @Override
  public final boolean drop(String table) {
    return TxnCatalog.drop(this, Require.name(table, "A table's name"));
  }

  @Override
  public final Transaction begin() {
    return whileActive(() -> new ChildTxn(this));
  }

  @Override
  public final Savepoint savepoint() {
    return whileUsable(
        () -> {
          if (savepoints == null) {
            savepoints = new Savepoints(this);
          }
          return savepoints.add();
        });
  }

  @Override
  public final boolean commitIfReadOnly() {
    return family.mutex.call(
        () -> {
          boolean readOnly = whileUsable(() -> writes().isEmpty());
          if (readOnly) {
            commit();
          }
          return readOnly;
        });
  }

  /** Rolls back if it is active, and throws unless it is rolled back then. */
  final void rollBackUnprepared() {
    abort(State.ROLLED_BACK, "");
    if (!isRolledBack(state())) {
      throw refusal();
    }
  }

  static boolean isRolledBack(State state) {
    return state == State.ROLLED_BACK || state == State.DEADLOCK_VICTIM || state == State.TIMED_OUT;
  }

  /** Runs an action on the family's write sets, if this transaction may be used directly. */
  final <T extends @Nullable Object> T whileUsable(Supplier<T> action) {
    return family.mutex.call(() -> work(true, action));
  }

  final void runWhileUsable(Runnable action) {
    whileUsable(
        () -> {
          action.run();
          return this;
        });
  }

  /** Like {@link #whileUsable}, for an action that a live child does not stand in the way of. */
  final <T extends @Nullable Object> T whileActive(Supplier<T> action) {
    return family.mutex.call(() -> work(false, action));
  }

  private <T extends @Nullable Object> T work(boolean needsNoChild, Supplier<T> action) {
    T result;
    try {
      ensureActive();
      if (needsNoChild && lastChild != null) {
        throw new InvalidStateException(
            "The transaction has a live child; commit or roll back the child first");
      }
      result = action.get();
    } catch (RuntimeException e) {
      // Any write set of the family may have lost changes with its scratch file.
      if (family.doomed || family.scratch.hasFailed()) {
        root().abort(State.ROLLED_BACK, "");
      }
      throw e;
    }
    if (isRolledBack(root().state)) {
      client.ensureOpen();
      throw root().refusal();
    }
    return result;
  }

  /**
   * Changes write sets or children, under the mutex. If that stops halfway, the family is doomed.
   */
  final void change(Runnable change) {
    boolean finished = false;
    try {
      change.run();
      finished = true;
    } finally {
      if (!finished) {
        family.doomed = true;
      }
    }
  }

  final void ensureUsable() {
    whileUsable(() -> null);
  }

  final void ensureActive() {
    if (family.doomed || family.scratch.hasFailed()) {
      root().abort(State.ROLLED_BACK, "");
    }
    boolean active = state == State.ACTIVE && root().state == State.ACTIVE;
    client.ensureOpen();
    if (!active) {
      throw refusal();
    }
  }

  TrothException refusal() {
    return Refusals.of(state(), state == State.ACTIVE ? root().reason : reason);
  }

  /** Returns whether the locks that it took are still held, by itself or by an ancestor. */
  final boolean holdsItsLocks() {
    Txn at = this;
    while (at != null && at.state == State.COMMITTED) {
      at = at.parent();
    }
    return at != null && at.state == State.ACTIVE;
  }

  /** Ends its live descendants, deepest first. Needs the mutex. */
  final void endDescendants(State outcome, String why) {
    for (Txn at = this; lastChild != null; ) {
      while (at.lastChild != null) {
        at = at.lastChild;
      }
      ((ChildTxn) at).end(outcome, why);
      at = requireNonNull(at.parent());
    }
  }

  /** Frees what it has on the heap and in the pages. Needs the mutex, and may be repeated. */
  final void discardWork() {
    if (writes != null) {
      writes.release();
    }
    writes = null;
    savepoints = null;
    if (loans != null) {
      loans.closeAll();
    }
  }

  /** Needs the mutex. */
  final void requireNoOutputs() {
    if (loans != null) {
      loans.requireNoOutputs();
    }
  }

  /** Closes a snapshot that is among its loans, unless its end has done so. */
  final void giveBack(TableSnapshot snapshot) {
    family.mutex.run(() -> loans().close(snapshot));
  }

  final Transactions engine() {
    return client.engine();
  }

  final Owner owner() {
    return owner;
  }

  /** Guarded by the family's mutex. */
  final WriteSet writes() {
    return requireNonNull(writes);
  }

  /** Guarded by the family's mutex. */
  final Loans loans() {
    if (loans == null) {
      loans = new Loans();
    }
    return loans;
  }

  final Scratch scratch() {
    return family.scratch;
  }
}
