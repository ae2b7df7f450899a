package dev.troth.internal.txn;

import dev.troth.Codec;
import dev.troth.InvalidArgumentException;
import dev.troth.Range;
import dev.troth.TableDefinition;
import dev.troth.TableSpec;
import dev.troth.internal.io.Require;
import dev.troth.internal.io.Text;
import dev.troth.internal.table.KeySpan;
import dev.troth.internal.table.Tree;
import org.jspecify.annotations.Nullable;

/** The border between a user's keys and values and the engine's arrays, where both are checked. */
final class Coding<K, V> {
  private final TableSpec<K, V> spec;

  Coding(TableSpec<K, V> spec) {
    this.spec = Require.present(spec, "The table's spec");
  }

  TableDefinition definition() {
    return spec.definition();
  }

  String table() {
    return spec.name();
  }

  byte[] encodeKey(K key) {
    return encode(spec.keys(), key, Tree.MAX_KEY_BYTES, "key");
  }

  byte[] encodeValue(V value) {
    return encode(spec.values(), value, Tree.MAX_VALUE_BYTES, "value");
  }

  /** Takes over the array. */
  K decodeKey(byte[] key) {
    return decode(spec.keys(), key);
  }

  /** Takes over the array. */
  V decodeValue(byte[] value) {
    return decode(spec.values(), value);
  }

  KeySpan span(Range<K> range) {
    Range.Bound<K> lower = Require.present(range, "The range").lower();
    Range.Bound<K> upper = range.upper();
    return new KeySpan(lower == null ? new byte[0] : from(lower), upper == null ? null : to(upper));
  }

  private byte[] from(Range.Bound<K> lower) {
    byte[] key = encodeKey(lower.key());
    return lower.edge() == Range.Edge.EXCLUSIVE ? KeySpan.successor(key) : key;
  }

  private byte @Nullable [] to(Range.Bound<K> upper) {
    byte[] key = encodeKey(upper.key());
    return switch (upper.edge()) {
      case EXCLUSIVE -> key;
      case INCLUSIVE -> KeySpan.successor(key);
      case PREFIX -> KeySpan.pastPrefix(key);
    };
  }

  String describe(byte[] key) {
    return "key " + show(key) + inTable();
  }

  /** Describes one step of a scan, which ends at a key or, if that is null, with its range. */
  String describeScan(byte @Nullable [] end) {
    return end == null
        ? "the last keys of a scan" + inTable()
        : "the keys of a scan up to " + describe(end);
  }

  private String inTable() {
    return " in table " + Text.quote(table());
  }

  private String show(byte[] key) {
    try {
      K decoded = decodeKey(key.clone());
      return decoded instanceof byte[] ? Text.hex(key) : Text.quote(decoded.toString());
    } catch (RuntimeException e) {
      return Text.hex(key); // The message is about something else, and must still be given.
    }
  }

  private <T> byte[] encode(Codec<T> codec, @Nullable T value, int limit, String what) {
    if (value == null) {
      throw new InvalidArgumentException("A " + what + inTable() + " must not be null");
    }
    // An array is measured before it is copied, so that one past the limit is refused at once.
    byte[] bytes = Codec.BYTES.equals(codec) ? (byte[]) value : codec.encode(value);
    if (bytes == null) {
      throw new InvalidArgumentException(
          "The codec " + Text.quote(codec.name()) + " encoded a " + what + " as null");
    }
    if (bytes.length > limit) {
      throw new InvalidArgumentException(
          "A "
              + what
              + inTable()
              + " has "
              + bytes.length
              + " bytes, and the limit is "
              + limit
              + "; use a shorter one");
    }
    return Codec.STRING.equals(codec) ? bytes : bytes.clone();
  }

  private static <T> T decode(Codec<T> codec, byte[] bytes) {
    T value = codec.decode(bytes);
    if (value == null) {
      throw new InvalidArgumentException(
          "The codec " + Text.quote(codec.name()) + " decoded " + Text.hex(bytes) + " as null");
    }
    return value;
  }
}
