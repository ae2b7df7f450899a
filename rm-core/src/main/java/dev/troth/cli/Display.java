package dev.troth.cli;

import static java.util.Objects.requireNonNull;

import dev.troth.Codec;
import dev.troth.InvalidArgumentException;
import dev.troth.ReadableTable;
import dev.troth.Tuple;
import java.util.HexFormat;
import java.util.List;
import java.util.UUID;
import java.util.stream.IntStream;

/** Keys or values as text: through their codec if it is built in, and otherwise in hex. */
final class Display {
  private static final String HEX = "0x";

  private static final int MAX_SHOWN_BYTES = 16 << 20;

  private final String name;
  private final Codec<?> codec;

  Display(String codecName, boolean hex) {
    this.name = codecName;
    this.codec = hex ? Codec.BYTES : Codec.builtIn(codecName).orElse(Codec.BYTES);
  }

  /** Returns a number, or else text. Bytes that the codec cannot decode are shown in hex. */
  Object show(byte[] bytes) {
    try {
      Object value = codec.decode(bytes.clone());
      return value instanceof Number ? value : text(value);
    } catch (InvalidArgumentException e) {
      return hex(bytes);
    }
  }

  /** Shows the value of a key that has one, or its length if it is too long. */
  Object show(ReadableTable<byte[], byte[]> table, byte[] key) {
    long length = table.length(key);
    return length > MAX_SHOWN_BYTES
        ? "(" + length + " bytes; use get --raw)"
        : show(requireNonNull(table.get(key)));
  }

  /**
   * Returns the bytes of what a user typed, which the table's codec can decode if it is built in.
   */
  byte[] parse(String text) {
    try {
      byte[] bytes = encode(codec, parse(codec.name(), text));
      Codec.builtIn(name).ifPresent(own -> own.decode(bytes.clone()));
      return bytes;
    } catch (IllegalArgumentException e) {
      throw new Failure(
          Exit.USAGE,
          "Expected "
              + (codec.name().equals("bytes")
                  ? "hex digits, as in 0x6869,"
                  : "what the codec " + name + " can hold,")
              + " but got \""
              + text
              + '"');
    }
  }

  private static Object parse(String codec, String text) {
    return switch (codec) {
      case "bytes" ->
          HexFormat.of().parseHex(text.startsWith(HEX) ? text.substring(HEX.length()) : text);
      case "string" -> text;
      case "int" -> Integer.valueOf(text);
      case "long" -> Long.valueOf(text);
      case "uuid" -> UUID.fromString(text);
      default ->
          parseTuple(TupleText.split(codec.substring("tuple".length())), TupleText.split(text));
    };
  }

  private static Tuple parseTuple(List<String> codecs, List<String> texts) {
    if (texts.size() > codecs.size()) {
      throw new IllegalArgumentException();
    }
    return Tuple.of(
        IntStream.range(0, texts.size())
            .mapToObj(i -> parse(codecs.get(i), texts.get(i)))
            .toArray());
  }

  @SuppressWarnings("unchecked") // The value was parsed for this very codec.
  private static <T> byte[] encode(Codec<T> codec, Object value) {
    return codec.encode((T) value);
  }

  private static String text(Object value) {
    if (value instanceof Tuple tuple) {
      return TupleText.join(
          IntStream.range(0, tuple.size())
              .mapToObj(i -> text(tuple.get(i, Object.class)))
              .toList());
    }
    return value instanceof byte[] bytes ? hex(bytes) : value.toString();
  }

  private static String hex(byte[] bytes) {
    return HEX + HexFormat.of().formatHex(bytes);
  }
}
