package dev.troth;

/**
 * A table whose keys are ids from 1 up, which it gives out itself. Thread-safe.
 *
 * @param <V> the type of the values
 */
public interface RecordTable<V> extends Table<Long, V> {

  /**
   * Adds a record, and returns its id. Appenders do not wait for each other.
   *
   * <p>The id is above all that were committed or prepared in a table of this name, also if they
   * were removed or the table was dropped. Ids may have gaps, and may commit out of order.
   *
   * @throws InvalidStateException if {@code Long.MAX_VALUE} has been used as an id
   */
  long append(V value);
}
