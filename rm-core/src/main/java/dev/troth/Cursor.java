package dev.troth;

/**
 * A position in a scan, at first before the first record. For one thread at a time.
 *
 * <p>In a transaction the cursor locks the part of its range that it has passed, and sees the
 * transaction's own writes ahead of it. It becomes invalid when its transaction or snapshot ends.
 *
 * @param <K> the type of the keys
 * @param <V> the type of the values
 */
public interface Cursor<K, V> extends AutoCloseable {

  /**
   * Moves to the next record, and returns whether there is one. In a transaction it may wait and
   * fail as {@link ReadableTable} says.
   */
  boolean next();

  /**
   * Returns the key of the record that {@link #next} moved to.
   *
   * @throws InvalidStateException unless the last {@code next} returned true
   */
  K key();

  /**
   * Returns the value that the record had when {@link #next} moved to it. Fails as {@link #key}
   * does.
   */
  V value();

  /** Ends the scan. Closing twice does nothing. */
  @Override
  void close();
}
