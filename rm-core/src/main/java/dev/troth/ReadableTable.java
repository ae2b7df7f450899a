package dev.troth;

import org.jspecify.annotations.Nullable;

/**
 * The records of a table, in the order of their encoded keys as unsigned bytes. Thread-safe.
 *
 * <p>In a transaction each call locks what it reads, and so may wait, and throw {@link
 * LockTimeoutException}, {@link DeadlockException} or {@link WaitInterruptedException}.
 *
 * @param <K> the type of the keys
 * @param <V> the type of the values
 */
public interface ReadableTable<K, V> {

  /** Returns the value of {@code key}, or null if there is none. */
  @Nullable V get(K key);

  /** Counts the records. In a transaction this locks the whole table against writers. */
  long size();

  /** Visits the records of {@code range} in ascending order. */
  Cursor<K, V> scan(Range<K> range);

  /** Visits all records in ascending order. */
  default Cursor<K, V> scan() {
    return scan(Range.all());
  }

  /** Visits the records of {@code range} in descending order. */
  Cursor<K, V> scanReverse(Range<K> range);

  /** Visits all records in descending order. */
  default Cursor<K, V> scanReverse() {
    return scanReverse(Range.all());
  }
}
