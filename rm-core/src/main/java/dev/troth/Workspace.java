package dev.troth;

import java.util.List;

/**
 * Where work on tables is done: a {@link Transaction}, or a session or connection that stands for
 * the transaction it is enlisted in. Code that takes a workspace runs unchanged in all of them.
 */
public interface Workspace {

  /**
   * Returns a table as the transaction sees it. A table that does not exist reads as empty, and
   * comes into being when its first write commits.
   *
   * @throws InvalidArgumentException if the spec contradicts the stored one
   */
  <K, V> Table<K, V> table(TableSpec<K, V> spec);

  /** Lists the tables by name. Until the transaction ends, no other can create or drop one. */
  List<TableDefinition> tables();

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
