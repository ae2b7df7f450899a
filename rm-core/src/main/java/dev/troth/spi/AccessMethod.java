package dev.troth.spi;

import dev.troth.InvalidArgumentException;
import org.jspecify.annotations.Nullable;

/**
 * A kind of table: a map from byte arrays to byte arrays, laid out in pages. Register it with
 * {@link dev.troth.StoreOptions.Builder#accessMethods} or as a {@link java.util.ServiceLoader}
 * service.
 *
 * <p>It sees committed data only, and keeps all its state in the pages. Several threads may read at
 * once, and pages never change under a reader. A change is already in the log when it arrives here,
 * and is repeated after a crash, so it must be deterministic and must not refuse: an exception from
 * it stops the store.
 *
 * <p>Arrays that are passed in must not be changed or kept, and those that are returned must be
 * new.
 */
public interface AccessMethod {
  /**
   * The most bytes that a key and a value have together in {@link #put}. The store keeps a longer
   * value in pages of its own, and passes a short reference in its place.
   */
  int MAX_RECORD_BYTES = 4000;

  /**
   * Returns the name that is stored with each table of this kind: 1 to 255 bytes of UTF-8. It
   * stands for the layout, and must never change.
   */
  String name();

  /** Returns whether {@link #scan} follows the order of the keys as unsigned bytes. */
  boolean isOrdered();

  /**
   * Is asked when a transaction writes a record, and so is the one place to refuse it. The answer
   * must depend on the arguments alone.
   *
   * @throws InvalidArgumentException if this kind cannot hold such a record
   */
  default void accept(byte[] key, long valueLength) {}

  /** Makes an empty table, and returns the page by which it is known from then on. */
  long create(WritablePages pages);

  /** Returns the number of records. */
  long size(Pages pages, long root);

  /** Returns a key's value, or null. The key may be one that {@link #accept} would refuse. */
  byte @Nullable [] get(Pages pages, long root, byte[] key);

  /**
   * Visits the keys from {@code from} up to but not including {@code to}, where null is no limit.
   * The bounds are any bytes. A kind that is not ordered is only asked for all keys, forwards.
   */
  Scan scan(Pages pages, long root, byte[] from, byte @Nullable [] to, boolean reverse);

  /** Sets a key's value, and returns the one that it had, or null. */
  byte @Nullable [] put(WritablePages pages, long root, byte[] key, byte[] value);

  /** Removes a key, which may be any bytes, and returns the value that it had, or null. */
  byte @Nullable [] remove(WritablePages pages, long root, byte[] key);

  /**
   * Shows the inspector each page and each record once, the root too, and throws {@link
   * Pages#damaged} within an inspection where the structure is wrong. The store itself verifies
   * that the records agree with {@link #get} and {@link #size}.
   */
  void inspect(Pages pages, long root, Inspector inspector);
}
