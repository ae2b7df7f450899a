package dev.troth;

import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/**
 * The records of a table, in the order of their encoded keys as unsigned bytes. Thread-safe.
 *
 * <p>A hash table has no order. It refuses ranges and reverse scans, and in a transaction its scan
 * locks the whole table against writers.
 *
 * <p>In a transaction each call locks what it reads, and so may wait, and throw {@link
 * LockTimeoutException}, {@link DeadlockException} or {@link WaitInterruptedException}.
 *
 * @param <K> the type of the keys
 * @param <V> the type of the values
 */
public interface ReadableTable<K, V> {

  /**
   * Returns the value of {@code key}, or null if there is none.
   *
   * @throws InvalidStateException if it has more than 1 GiB, and must be read in parts
   */
  @Nullable V get(K key);

  /** Returns the length of the encoded value of {@code key}, or -1 if there is none. */
  long length(K key);

  /**
   * Returns up to {@code length} bytes of the encoded value of {@code key}: fewer where it ends,
   * and null if there is none.
   */
  byte @Nullable [] read(K key, long offset, int length);

  /**
   * Opens the encoded value of {@code key} from an offset on, or returns null if there is none. The
   * stream shows the value as it is now, skips without reading, and is valid until it is closed or
   * the transaction or snapshot ends. It is for one thread at a time, and fails with {@link
   * TrothException}.
   */
  @Nullable InputStream openInput(K key, long offset);

  /** Like {@link #openInput(Object, long)}, from the start. */
  default @Nullable InputStream openInput(K key) {
    return openInput(key, 0);
  }

  /** Counts the records. In a transaction this locks the whole table against writers. */
  long size();

  /**
   * Returns the count and the digest of a range. In a {@linkplain TableSpec#treeWithDigests table
   * with digests} that reads a few pages, and in any other the whole range.
   */
  RangeDigest digest(Range<K> range);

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
