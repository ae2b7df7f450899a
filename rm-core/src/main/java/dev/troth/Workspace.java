package dev.troth;

import java.util.List;

/**
 * Where work on tables is done: a {@link Transaction}, or a session or connection that stands for
 * the transaction it is enlisted in. Code that takes a workspace runs unchanged in all of them.
 *
 * <p>Thread-safe. Any call that takes a lock may wait, and throw {@link LockTimeoutException},
 * {@link DeadlockException} or {@link WaitInterruptedException}. Once the transaction is over, or
 * while it has a live child, calls throw {@link InvalidStateException}, and so do writes in a
 * read-only store.
 */
public interface Workspace {

  /**
   * Returns a table as the transaction sees it. A table that does not exist reads as empty, and
   * comes into being when its first write commits.
   *
   * @throws InvalidArgumentException if the spec contradicts the stored one
   */
  <K, V> Table<K, V> table(TableSpec<K, V> spec);

  /** Like {@link #table(TableSpec)}, for a table of numbered records. */
  <V> RecordTable<V> table(RecordSpec<V> spec);

  /**
   * Records an action, which is given to a {@linkplain Store#handle handler} at least once after
   * the top-level transaction commits, and never if it rolls back. It is stored with the
   * transaction, and waits for its handler across restarts.
   *
   * @param handler 1 to 255 bytes of UTF-8
   * @param payload up to 1 MiB
   */
  void afterCommit(String handler, byte[] payload);

  /** Lists the tables by name. Until the transaction ends, no other can create or drop one. */
  List<TableDefinition> tables();

  /**
   * Creates an empty table unless it exists, and returns whether it did. A write creates its table
   * too, but only this waits for every other transaction that is creating it.
   */
  boolean create(TableSpec<?, ?> spec);

  /** Removes a table with all its records, and returns whether it existed. */
  boolean drop(String table);

  /**
   * Begins a child, which sees the transaction's writes and may take its locks. Several children
   * may run at once, isolated from each other.
   */
  Transaction begin();

  /** Marks the present state of the transaction's writes, to return to later. */
  Savepoint savepoint();
}
