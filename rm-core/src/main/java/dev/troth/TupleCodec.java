package dev.troth;

import dev.troth.internal.io.Require;
import dev.troth.internal.io.Text;
import java.io.ByteArrayOutputStream;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Collectors;

/**
 * The fields of a tuple, one after another. A number or a UUID has its fixed width. Any other field
 * has each 00 written as 00 FF and ends with 00 01, which sorts below whatever could continue it.
 */
final class TupleCodec implements Codec<Tuple> {
  private static final int END = 0x01;
  private static final int ZERO = 0xFF;
  private static final Map<String, Integer> WIDTHS =
      Map.of(INT.name(), Integer.BYTES, LONG.name(), Long.BYTES, UUID.name(), 2 * Long.BYTES);

  private final List<Codec<?>> fields = new ArrayList<>();
  private final String name;

  TupleCodec(Codec<?>[] codecs) {
    Require.atLeast(1, codecs.length, "The number of a tuple's codecs");
    for (Codec<?> codec : codecs) {
      fields.add(Require.present(codec, "A field's codec"));
    }
    this.name =
        Require.name(
            fields.stream().map(Codec::name).collect(Collectors.joining(",", "tuple(", ")")),
            "A tuple codec's name");
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public byte[] encode(Tuple tuple) {
    if (Require.present(tuple, "The value to encode").size() > fields.size()) {
      throw refuse("cannot encode a tuple of " + tuple.size() + " fields");
    }
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    for (int i = 0; i < tuple.size(); i++) {
      byte[] field = encode(fields.get(i), tuple.get(i, Object.class), i);
      Integer width = WIDTHS.get(fields.get(i).name());
      if (width == null) {
        writeEscaped(field, out);
      } else if (width == field.length) {
        out.writeBytes(field);
      } else {
        throw refuse("needs " + width + " bytes for field " + i + ", and got " + field.length);
      }
    }
    return out.toByteArray();
  }

  @Override
  public Tuple decode(byte[] bytes) {
    ByteBuffer in = ByteBuffer.wrap(Require.present(bytes, "The array to decode"));
    List<Object> values = new ArrayList<>();
    try {
      for (int i = 0; i < fields.size() && in.hasRemaining(); i++) {
        Integer width = WIDTHS.get(fields.get(i).name());
        values.add(fields.get(i).decode(width == null ? readEscaped(in, bytes) : read(in, width)));
      }
    } catch (BufferUnderflowException e) {
      throw malformed(bytes);
    }
    if (in.hasRemaining()) {
      throw malformed(bytes);
    }
    return Tuple.of(values.toArray());
  }

  @Override
  public String toString() {
    return name;
  }

  @SuppressWarnings("unchecked") // The codec casts it.
  private <T> byte[] encode(Codec<T> codec, Object field, int index) {
    try {
      return codec.encode((T) field);
    } catch (ClassCastException e) {
      throw refuse("cannot encode a " + field.getClass().getName() + " as field " + index);
    }
  }

  private static void writeEscaped(byte[] field, ByteArrayOutputStream out) {
    for (byte next : field) {
      out.write(next);
      if (next == 0) {
        out.write(ZERO);
      }
    }
    out.write(0);
    out.write(END);
  }

  private byte[] readEscaped(ByteBuffer in, byte[] whole) {
    ByteArrayOutputStream field = new ByteArrayOutputStream();
    while (true) {
      byte next = in.get();
      int meaning = next == 0 ? in.get() & 0xFF : ZERO;
      if (meaning == END) {
        return field.toByteArray();
      }
      if (meaning != ZERO) {
        throw malformed(whole);
      }
      field.write(next);
    }
  }

  private static byte[] read(ByteBuffer in, int width) {
    byte[] field = new byte[width];
    in.get(field);
    return field;
  }

  private InvalidArgumentException malformed(byte[] bytes) {
    return refuse("cannot decode " + Text.hex(bytes));
  }

  private InvalidArgumentException refuse(String what) {
    return new InvalidArgumentException("The codec " + Text.quote(name) + " " + what);
  }
}
