package dev.troth;

import org.jspecify.annotations.Nullable;

/**
 * A table inside a transaction. Thread-safe.
 *
 * <p>An encoded key may have up to 2,048 bytes and an encoded value up to 1 GiB. A call that is
 * refused, times out or is interrupted changes nothing and leaves the transaction usable.
 *
 * @param <K> the type of the keys
 * @param <V> the type of the values
 */
public interface Table<K, V> extends ReadableTable<K, V> {

  /**
   * Like {@link #get}, but also keeps other updaters away from the key. Two transactions that read
   * and then write one key take turns this way, where with {@code get} they would deadlock.
   */
  @Nullable V getForUpdate(K key);

  /** Sets the value of {@code key}. */
  void put(K key, V value);

  /** Sets the value of {@code key} if it has none, and returns whether it did. */
  boolean insert(K key, V value);

  /** Removes {@code key}, and returns whether it was there. */
  boolean remove(K key);

  /** Removes all records and keeps the table. Locks the whole table. */
  void clear();
}
