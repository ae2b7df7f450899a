package dev.troth;

import java.time.Duration;
import java.util.List;

/**
 * A read-only view of the store after some prefix of its commits. It takes no locks and blocks
 * nobody, so it also reads past transactions that are in doubt.
 *
 * <p>Thread-safe. The pages that it sees cannot be reused until it is closed.
 */
public interface Snapshot extends AutoCloseable {

  /**
   * Returns a table as it was. One that did not exist reads as empty.
   *
   * @throws InvalidArgumentException if the spec contradicts the stored one
   */
  <K, V> ReadableTable<K, V> table(TableSpec<K, V> spec);

  /** Lists the tables by name. */
  List<TableDefinition> tables();

  /** Returns how long ago it was taken. */
  Duration age();

  /**
   * Returns what it costs: the size of the pages that have been replaced since it was taken, and
   * are kept for it. Other snapshots may keep some of the same.
   */
  long retainedBytes();

  /** Ends the snapshot and its cursors. Closing twice does nothing. */
  @Override
  void close();
}
