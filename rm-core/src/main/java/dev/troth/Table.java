package dev.troth;

import java.io.OutputStream;
import org.jspecify.annotations.Nullable;

/**
 * A table inside a transaction. Thread-safe.
 *
 * <p>An encoded key may have up to 2,048 bytes and an encoded value up to 1 GiB, or any length if
 * it is written in parts. A call that is refused, times out or is interrupted changes nothing and
 * leaves the transaction usable.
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

  /**
   * Adds to a counter: a value of {@link Codec#LONG}, where none counts as zero. The sum wraps on
   * overflow. Transactions that add to one key do not wait for each other, but do for those that
   * read or write it.
   */
  void add(K key, long delta);

  /**
   * Writes bytes into the encoded value of {@code key}, which grows or is created as need be. Only
   * these bytes are logged. An offset may lie up to 1 GiB past the end, and the gap is filled with
   * zeros.
   *
   * @throws InvalidArgumentException if the values have a built-in codec other than {@link
   *     Codec#BYTES}
   */
  void write(K key, long offset, byte[] bytes);

  /** Like {@link #write} at the end of the value. Returns the offset at which the bytes begin. */
  long append(K key, byte[] bytes);

  /**
   * Opens a stream whose bytes become the encoded value of {@code key} when it is closed. Until
   * then the transaction cannot commit. It is for one thread at a time, and fails with {@link
   * TrothException}.
   *
   * <p>Closing puts whatever was written, so roll back if the source failed half-way.
   *
   * @throws InvalidArgumentException as {@link #write} does
   */
  OutputStream openOutput(K key);

  /**
   * Replaces the value of {@code key} by what an operation makes of it, and returns that. What the
   * operation throws passes through this call, which then has changed nothing.
   *
   * @throws NotRegisteredException if the store has no operation of that name
   */
  <A> @Nullable V apply(K key, Operation<V, A> operation, A argument);

  /** Removes all records and keeps the table. Locks the whole table. */
  void clear();
}
