package dev.troth.internal.io;

import java.util.Arrays;
import java.util.NavigableMap;
import org.jspecify.annotations.Nullable;

/** The keys from one key up to, but not including, another. Immutable. */
public final class KeySpan {
  public static final KeySpan ALL = new KeySpan(new byte[0], null);

  private final byte[] from;
  private final byte @Nullable [] to;

  /** A null {@code to} lies above all keys. */
  public KeySpan(byte[] from, byte @Nullable [] to) {
    this.from = from;
    this.to = to;
  }

  /** Returns the keys that begin with {@code prefix}. */
  public static KeySpan prefix(byte[] prefix) {
    return new KeySpan(prefix, pastPrefix(prefix));
  }

  /** Returns the lowest key above {@code key}. */
  public static byte[] successor(byte[] key) {
    return Arrays.copyOf(key, key.length + 1);
  }

  /** Returns the lowest key above all that begin with {@code prefix}, or null if there is none. */
  public static byte @Nullable [] pastPrefix(byte[] prefix) {
    for (int i = prefix.length - 1; i >= 0; i--) {
      if (prefix[i] != (byte) 0xFF) {
        byte[] past = Arrays.copyOf(prefix, i + 1);
        past[i]++;
        return past;
      }
    }
    return null;
  }

  /** Returns the key that a scan meets first, where null is no key. */
  public static byte @Nullable [] earlier(
      byte @Nullable [] a, byte @Nullable [] b, boolean reverse) {
    if (a == null || b == null) {
      return a == null ? b : a;
    }
    return (Arrays.compareUnsigned(a, b) < 0) == reverse ? b : a;
  }

  public byte[] from() {
    return from;
  }

  public byte @Nullable [] to() {
    return to;
  }

  public boolean isEmpty() {
    return !endsAbove(from);
  }

  public boolean contains(byte[] key) {
    return Arrays.compareUnsigned(from, key) <= 0 && endsAbove(key);
  }

  /** Returns whether all of a span that is not empty lies in this one. */
  public boolean encloses(KeySpan other) {
    return contains(other.from) && (other.to == null ? to == null : !endsBelow(other.to));
  }

  /** Returns what a scan in that direction has passed when it stands on {@code key}. */
  public KeySpan through(byte[] key, boolean reverse) {
    return reverse ? new KeySpan(key, to) : new KeySpan(from, successor(key));
  }

  /** Returns what a scan in that direction has ahead when it stands on {@code key}. */
  public KeySpan beyond(byte[] key, boolean reverse) {
    return reverse ? new KeySpan(from, key) : new KeySpan(successor(key), to);
  }

  /** Returns the span of the keys in either, or null if there is a gap between the two. */
  public @Nullable KeySpan union(KeySpan other) {
    if (endsBelow(other.from) || other.endsBelow(from)) {
      return null;
    }
    byte[] lower = Arrays.compareUnsigned(from, other.from) <= 0 ? from : other.from;
    return new KeySpan(lower, to != null && other.endsAbove(to) ? other.to : to);
  }

  /** Returns what is left of this span if {@code other} covers one of its ends, or both. */
  public KeySpan trim(KeySpan other) {
    if (other.contains(from)) {
      return other.to == null ? new KeySpan(from, from) : new KeySpan(other.to, to);
    }
    boolean coversEnd = to == null ? other.to == null : !other.endsBelow(to);
    return coversEnd && contains(other.from) ? new KeySpan(from, other.from) : this;
  }

  /** Returns the part of a map, sorted as unsigned bytes, that lies in this span. */
  public <V> NavigableMap<byte[], V> of(NavigableMap<byte[], V> map) {
    return to == null
        ? map.tailMap(from, true)
        : map.subMap(from, true, isEmpty() ? from : to, false);
  }

  public boolean endsAbove(byte[] key) {
    return to == null || Arrays.compareUnsigned(key, to) < 0;
  }

  private boolean endsBelow(byte[] key) {
    return to != null && Arrays.compareUnsigned(to, key) < 0;
  }
}
