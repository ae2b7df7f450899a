package dev.troth;

import dev.troth.internal.io.Require;
import dev.troth.internal.io.Text;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Turns keys or values into bytes and back. Must be thread-safe.
 *
 * <p>Keys sort as unsigned bytes, so a codec for keys should make that their natural order, and
 * must give equal keys equal bytes. The built-in codecs do both.
 *
 * @param <T> the type that it encodes
 */
public interface Codec<T> {

  /** Byte arrays as they are. Named {@code bytes}. */
  Codec<byte[]> BYTES = new FunctionCodec<>("bytes", byte[]::clone, bytes -> bytes);

  /** UTF-8, which sorts by code point. Refuses unpaired surrogates. Named {@code string}. */
  Codec<String> STRING = new FunctionCodec<>("string", Text::encode, Text::decode);

  /** Four bytes that sort by value. Named {@code int}. */
  Codec<Integer> INT = new FunctionCodec<>("int", FixedWidth::fromInt, FixedWidth::toInt);

  /** Eight bytes that sort by value. Named {@code long}. */
  Codec<Long> LONG = new FunctionCodec<>("long", FixedWidth::fromLong, FixedWidth::toLong);

  /** Sixteen bytes that sort as the UUID's text does. Named {@code uuid}. */
  Codec<java.util.UUID> UUID =
      new FunctionCodec<>("uuid", FixedWidth::fromUuid, FixedWidth::toUuid);

  /** Makes a codec of two functions. See {@link #name} for the name. */
  static <T> Codec<T> of(
      String name, Function<? super T, byte[]> encoder, Function<byte[], ? extends T> decoder) {
    return new FunctionCodec<>(
        Require.name(name, "A codec's name"),
        Require.present(encoder, "The encoder"),
        Require.present(decoder, "The decoder"));
  }

  /**
   * Finds a built-in codec by its name, or one for {@linkplain Tuple#codec tuples} of those above.
   */
  static Optional<Codec<?>> builtIn(String name) {
    if (Require.present(name, "The name").startsWith("tuple(") && name.endsWith(")")) {
      List<Optional<Codec<?>>> fields =
          Arrays.stream(name.substring("tuple(".length(), name.length() - 1).split(",", -1))
              .map(field -> field.contains("(") ? Optional.<Codec<?>>empty() : builtIn(field))
              .toList();
      return fields.stream().allMatch(Optional::isPresent)
          ? Optional.of(
              Tuple.codec(fields.stream().map(Optional::orElseThrow).toArray(Codec<?>[]::new)))
          : Optional.empty();
    }
    return Stream.<Codec<?>>of(BYTES, STRING, INT, LONG, UUID)
        .filter(codec -> codec.name().equals(name))
        .findAny();
  }

  /**
   * Returns the name that is stored with each table that uses this codec: 1 to 255 bytes of UTF-8.
   * It stands for the encoding, and must never change.
   */
  String name();

  /** Returns the bytes of {@code value}. The store keeps no reference to the array. */
  byte[] encode(T value);

  /**
   * Returns the value of {@code bytes}. The codec may keep or change the array. A built-in one
   * refuses bytes that it could not have written with {@link InvalidArgumentException}.
   */
  T decode(byte[] bytes);
}
