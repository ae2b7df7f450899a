package dev.troth;

import dev.troth.internal.io.Require;
import org.jspecify.annotations.Nullable;

/**
 * The keys that a scan visits, in either direction. Immutable, if the keys are. A range whose lower
 * bound lies above its upper bound is empty.
 *
 * @param <K> the type of the keys
 */
public final class Range<K> {

  /** How a range's key limits it. All comparisons are of encoded keys. */
  public enum Edge {
    /** The key itself is inside. */
    INCLUSIVE,
    /** The key itself is outside. */
    EXCLUSIVE,
    /** The key and all that begin with it are inside. */
    PREFIX
  }

  /**
   * One end of a range.
   *
   * @param <K> the type of the keys
   */
  public record Bound<K>(K key, Edge edge) {
    /** Refuses nulls. */
    public Bound {
      Require.present(key, "A range's key");
      Require.present(edge, "A range's edge");
    }
  }

  private final @Nullable Bound<K> lower;
  private final @Nullable Bound<K> upper;

  private Range(@Nullable Bound<K> lower, @Nullable Bound<K> upper) {
    this.lower = lower;
    this.upper = upper;
  }

  /** Every key. */
  public static <K> Range<K> all() {
    return new Range<>(null, null);
  }

  /** The keys whose encoding begins with that of {@code prefix}. */
  public static <K> Range<K> prefix(K prefix) {
    return new Range<>(new Bound<>(prefix, Edge.PREFIX), new Bound<>(prefix, Edge.PREFIX));
  }

  /** The keys from {@code first} up to and including all that begin with {@code last}. */
  public static <K> Range<K> prefixes(K first, K last) {
    return new Range<>(new Bound<>(first, Edge.PREFIX), new Bound<>(last, Edge.PREFIX));
  }

  /** The keys from {@code from} up to but not including {@code to}. */
  public static <K> Range<K> between(K from, K to) {
    return new Range<>(new Bound<>(from, Edge.INCLUSIVE), new Bound<>(to, Edge.EXCLUSIVE));
  }

  /** The keys from {@code first} to {@code last}, both included. */
  public static <K> Range<K> closed(K first, K last) {
    return new Range<>(new Bound<>(first, Edge.INCLUSIVE), new Bound<>(last, Edge.INCLUSIVE));
  }

  /** {@code key} and the keys above it. */
  public static <K> Range<K> atLeast(K key) {
    return new Range<>(new Bound<>(key, Edge.INCLUSIVE), null);
  }

  /** The keys above {@code key}. */
  public static <K> Range<K> greaterThan(K key) {
    return new Range<>(new Bound<>(key, Edge.EXCLUSIVE), null);
  }

  /** {@code key} and the keys below it. */
  public static <K> Range<K> atMost(K key) {
    return new Range<>(null, new Bound<>(key, Edge.INCLUSIVE));
  }

  /** The keys below {@code key}. */
  public static <K> Range<K> lessThan(K key) {
    return new Range<>(null, new Bound<>(key, Edge.EXCLUSIVE));
  }

  /** Returns the lower end, or null if there is none. */
  public @Nullable Bound<K> lower() {
    return lower;
  }

  /** Returns the upper end, or null if there is none. */
  public @Nullable Bound<K> upper() {
    return upper;
  }
}
