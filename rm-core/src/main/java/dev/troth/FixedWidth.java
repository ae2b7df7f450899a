package dev.troth;

import java.nio.ByteBuffer;
import java.util.UUID;

/**
 * The encodings of numbers and UUIDs: big-endian, with a number's sign flipped so that it sorts.
 */
final class FixedWidth {
  private FixedWidth() {}

  static byte[] fromInt(int value) {
    return ByteBuffer.allocate(Integer.BYTES).putInt(value ^ Integer.MIN_VALUE).array();
  }

  static int toInt(byte[] bytes) {
    return exactly(Integer.BYTES, bytes, "An int").getInt() ^ Integer.MIN_VALUE;
  }

  static byte[] fromLong(long value) {
    return ByteBuffer.allocate(Long.BYTES).putLong(value ^ Long.MIN_VALUE).array();
  }

  static long toLong(byte[] bytes) {
    return exactly(Long.BYTES, bytes, "A long").getLong() ^ Long.MIN_VALUE;
  }

  static byte[] fromUuid(UUID value) {
    return ByteBuffer.allocate(2 * Long.BYTES)
        .putLong(value.getMostSignificantBits())
        .putLong(value.getLeastSignificantBits())
        .array();
  }

  static UUID toUuid(byte[] bytes) {
    ByteBuffer buffer = exactly(2 * Long.BYTES, bytes, "A UUID");
    return new UUID(buffer.getLong(), buffer.getLong());
  }

  private static ByteBuffer exactly(int length, byte[] bytes, String what) {
    if (bytes.length != length) {
      throw new InvalidArgumentException(what + " takes " + length + " bytes, not " + bytes.length);
    }
    return ByteBuffer.wrap(bytes);
  }
}
