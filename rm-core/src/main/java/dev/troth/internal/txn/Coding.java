package dev.troth.internal.txn;

import dev.troth.Codec;
import dev.troth.InvalidArgumentException;
import dev.troth.Range;
import dev.troth.TableDefinition;
import dev.troth.TableSpec;
import dev.troth.internal.io.KeySpan;
import dev.troth.internal.io.Require;
import dev.troth.internal.io.Text;
import dev.troth.internal.table.Content;
import dev.troth.internal.table.RawCodec;
import dev.troth.internal.table.Registry;
import dev.troth.internal.table.TableEditor;
import dev.troth.spi.AccessMethod;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The border between a user's keys and values and the engine's arrays, where both are checked. */
final class Coding<K, V> {
  /** The built-in codecs whose values are not just any bytes. */
  private static final Pattern FIXED_FORM =
      Pattern.compile("string|int|long|uuid|tuple\\(.*", Pattern.DOTALL);

  private final TableSpec<K, V> spec;
  private final AccessMethod kind;

  Coding(TableSpec<K, V> spec, Registry<AccessMethod> kinds) {
    this.spec = Require.present(spec, "The table's spec");
    this.kind = kinds.get(spec.definition().kind());
  }

  AccessMethod kind() {
    return kind;
  }

  TableDefinition definition() {
    return spec.definition();
  }

  String table() {
    return spec.name();
  }

  byte[] encodeKey(K key) {
    return encodeKey(spec, key);
  }

  private static <K> byte[] encodeKey(TableSpec<K, ?> spec, K key) {
    return encode(spec.keys(), key, TableEditor.MAX_KEY_BYTES, "key", "table", spec.name());
  }

  byte[] encodeValue(V value) {
    return encode(spec.values(), value, Content.MAX_ARRAY_BYTES, "value", "table", table());
  }

  /** Returns a copy of bytes that are to be written into a value. */
  Content encodeBytes(byte[] bytes) {
    requireFreeForm();
    return Content.of(
        encode(Codec.BYTES, bytes, Content.MAX_ARRAY_BYTES, "range", "table", table()));
  }

  /** Refuses to write bytes where they could leave a value that its codec cannot decode. */
  void requireFreeForm() {
    if (!(spec.values() instanceof RawCodec)
        && FIXED_FORM.matcher(spec.values().name()).matches()) {
      throw new InvalidArgumentException(
          "Bytes cannot be written into the values of "
              + spec
              + "; use put, or a table of Codec.BYTES");
    }
  }

  void requireValues(Codec<?> codec, String user) {
    if (!codec.name().equals(spec.values().name())) {
      throw new InvalidArgumentException(
          user
              + " needs values of "
              + Text.quote(codec.name())
              + ", which "
              + spec
              + " does not have");
    }
  }

  static void checkRange(long offset, int length) {
    Require.atLeast(0, offset, "The offset");
    if (Require.atLeast(0, length, "The length") > Content.MAX_ARRAY_BYTES) {
      throw new InvalidArgumentException(
          "The length is " + length + ", and the limit is " + Content.MAX_ARRAY_BYTES);
    }
  }

  /** Takes over the array. */
  K decodeKey(byte[] key) {
    return decode(spec.keys(), key);
  }

  /** Takes over the array. */
  V decodeValue(byte[] value) {
    return decode(spec.values(), value);
  }

  /** Takes over the array. */
  @Nullable V decodeIfPresent(byte @Nullable [] value) {
    return value == null ? null : decodeValue(value);
  }

  KeySpan span(Range<K> range, boolean reverse) {
    KeySpan span = span(spec, range);
    if (!kind.isOrdered() && (reverse || range.lower() != null || range.upper() != null)) {
      throw new InvalidArgumentException(
          "The keys of "
              + spec
              + " have no order, so it can only be scanned whole and forwards; use a tree for ranges");
    }
    return span;
  }

  static <K> KeySpan span(TableSpec<K, ?> spec, Range<K> range) {
    Range.Bound<K> lower = Require.present(range, "The range").lower();
    Range.Bound<K> upper = range.upper();
    return new KeySpan(
        lower == null ? new byte[0] : from(spec, lower), upper == null ? null : to(spec, upper));
  }

  private static <K> byte[] from(TableSpec<K, ?> spec, Range.Bound<K> lower) {
    byte[] key = encodeKey(spec, lower.key());
    return lower.edge() == Range.Edge.EXCLUSIVE ? KeySpan.successor(key) : key;
  }

  private static <K> byte @Nullable [] to(TableSpec<K, ?> spec, Range.Bound<K> upper) {
    byte[] key = encodeKey(spec, upper.key());
    return switch (upper.edge()) {
      case EXCLUSIVE -> key;
      case INCLUSIVE -> KeySpan.successor(key);
      case PREFIX -> KeySpan.pastPrefix(key);
    };
  }

  String describe(byte[] key) {
    return "key " + show(spec.keys(), key) + inTable();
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

  static String show(Codec<?> codec, byte[] key) {
    try {
      Object decoded = decode(codec, key.clone());
      return decoded instanceof byte[] ? Text.hex(key) : Text.quote(decoded.toString());
    } catch (RuntimeException e) {
      return Text.hex(key); // The message is about something else, and must still be given.
    }
  }

  /** Returns a new array. Errors speak of the {@code what} for the {@code owner} of that name. */
  static <T> byte[] encode(
      Codec<T> codec, @Nullable T value, int limit, String what, String owner, String name) {
    if (value == null) {
      throw new InvalidArgumentException(subject(what, owner, name) + " must not be null");
    }
    // An array is measured before it is copied, so that one past the limit is refused at once.
    byte[] bytes = Codec.BYTES.equals(codec) ? (byte[]) value : codec.encode(value);
    if (bytes == null) {
      throw new InvalidArgumentException(
          "The codec " + Text.quote(codec.name()) + " encoded the " + what + " as null");
    }
    if (bytes.length > limit) {
      throw new InvalidArgumentException(
          subject(what, owner, name)
              + " has "
              + bytes.length
              + " bytes, and the limit is "
              + limit
              + "; use a shorter one");
    }
    return Codec.STRING.equals(codec) ? bytes : bytes.clone();
  }

  private static String subject(String what, String owner, String name) {
    return "The " + what + " for " + owner + " " + Text.quote(name);
  }

  static <T> T decode(Codec<T> codec, byte[] bytes) {
    T value = codec.decode(bytes);
    if (value == null) {
      throw new InvalidArgumentException(
          "The codec " + Text.quote(codec.name()) + " decoded " + Text.hex(bytes) + " as null");
    }
    return value;
  }
}
