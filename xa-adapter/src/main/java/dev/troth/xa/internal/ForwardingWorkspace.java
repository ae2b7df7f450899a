package dev.troth.xa.internal;

import dev.troth.RecordSpec;
import dev.troth.RecordTable;
import dev.troth.Savepoint;
import dev.troth.Table;
import dev.troth.TableDefinition;
import dev.troth.TableSpec;
import dev.troth.Transaction;
import dev.troth.Workspace;
import java.util.List;

/** A workspace that finds the real one anew on each call, those of its tables too. */
public abstract class ForwardingWorkspace implements Workspace {
  @SuppressWarnings("this-escape") // Readers only keeps the reference until a reader is used.
  private final Readers readers = new Readers(this::ensureOpen);

  /** Returns where a call made now belongs. */
  protected abstract Workspace current();

  /** Throws if this workspace is closed. */
  protected abstract void ensureOpen();

  /** Closes the cursors and streams that the user left open outside a branch. */
  protected final void closeReaders() {
    readers.closeAll();
  }

  @Override
  public final <K, V> Table<K, V> table(TableSpec<K, V> spec) {
    admit(spec);
    return new ForwardingTable<>(() -> target().table(spec), readers);
  }

  @Override
  public final <V> RecordTable<V> table(RecordSpec<V> spec) {
    admit(spec);
    return new ForwardingTable.Numbered<>(() -> target().table(spec), readers);
  }

  @Override
  public final void afterCommit(String handler, byte[] payload) {
    target().afterCommit(handler, payload);
  }

  @Override
  public final List<TableDefinition> tables() {
    return target().tables();
  }

  @Override
  public final boolean create(TableSpec<?, ?> spec) {
    return target().create(spec);
  }

  @Override
  public final boolean drop(String table) {
    return target().drop(table);
  }

  @Override
  public final Transaction begin() {
    return target().begin();
  }

  @Override
  public final Savepoint savepoint() {
    return target().savepoint();
  }

  private Workspace target() {
    ensureOpen();
    return current();
  }

  private void admit(TableSpec<?, ?> spec) {
    Checks.present(spec, "The table's spec");
    ensureOpen();
  }
}
