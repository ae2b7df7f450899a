package dev.troth.internal.log;

import dev.troth.internal.io.Bytes;
import org.jspecify.annotations.Nullable;

/**
 * What precedes each record's payload. It has a checksum of its own, so that a search for records
 * beyond a bad one costs the same for each byte, whatever the payloads hold.
 *
 * @param unforced how many bytes before this record were not yet forced when it was written
 */
record RecordHeader(Kind kind, int length, int unforced, int payloadChecksum) {
  static final int SIZE = 16;
  static final int MAX_PAYLOAD = 32 << 10;

  private static final int KIND = 0;
  private static final int LENGTH = 2;
  private static final int UNFORCED = 4;
  private static final int PAYLOAD_CHECKSUM = 8;
  private static final int CHECKSUM = 12;

  /** The codes are stored. Zero is none of them, so a zeroed tail is passed quickly. */
  enum Kind {
    /** Part of an entry, with more to come. */
    PART(1),
    /** The end of an entry, or all of it. */
    LAST(2),
    /** Nothing but a forced mark for the records before it. */
    MARK(3),
    /** Follows a segment's last record once the next segment exists, to expose the loss of that. */
    SEAL(4);

    final int code;

    Kind(int code) {
      this.code = code;
    }

    static @Nullable Kind of(int code) {
      return switch (code) {
        case 1 -> PART;
        case 2 -> LAST;
        case 3 -> MARK;
        case 4 -> SEAL;
        default -> null;
      };
    }
  }

  void write(byte[] bytes, int offset, long salt, long position) {
    Bytes.putU16(bytes, offset + KIND, kind.code);
    Bytes.putU16(bytes, offset + LENGTH, length);
    Bytes.putInt(bytes, offset + UNFORCED, unforced);
    Bytes.putInt(bytes, offset + PAYLOAD_CHECKSUM, payloadChecksum);
    Bytes.putInt(bytes, offset + CHECKSUM, checksum(bytes, offset, salt, position));
  }

  /** Returns null if no header was written here for this salt and position. */
  static @Nullable RecordHeader read(byte[] bytes, int offset, long salt, long position) {
    Kind kind = offset <= bytes.length - SIZE ? Kind.of(Bytes.getU16(bytes, offset + KIND)) : null;
    if (kind == null
        || Bytes.getU16(bytes, offset + LENGTH) > MAX_PAYLOAD
        || Bytes.getInt(bytes, offset + CHECKSUM) != checksum(bytes, offset, salt, position)) {
      return null;
    }
    return new RecordHeader(
        kind,
        Bytes.getU16(bytes, offset + LENGTH),
        Bytes.getInt(bytes, offset + UNFORCED),
        Bytes.getInt(bytes, offset + PAYLOAD_CHECKSUM));
  }

  /** Returns whether the payload is whole after this header, which lies at an offset. */
  boolean matchesPayload(byte[] bytes, int offset) {
    return offset + SIZE + length <= bytes.length
        && Bytes.checksum(bytes, offset + SIZE, length) == payloadChecksum;
  }

  private static int checksum(byte[] bytes, int offset, long salt, long position) {
    byte[] covered = new byte[2 * Long.BYTES + CHECKSUM];
    Bytes.putLong(covered, 0, salt);
    Bytes.putLong(covered, Long.BYTES, position);
    System.arraycopy(bytes, offset, covered, 2 * Long.BYTES, CHECKSUM);
    return Bytes.checksum(covered, 0, covered.length);
  }
}
