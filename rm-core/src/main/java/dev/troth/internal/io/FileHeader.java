package dev.troth.internal.io;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.troth.UnsupportedFormatException;
import java.nio.ByteBuffer;
import java.util.UUID;

/**
 * The bytes with which the data file and each log segment begin. This layout is the same in every
 * format version, so that any release can tell a newer file from a damaged one.
 */
public enum FileHeader {
  DATA("TROTHDAT"),
  LOG("TROTHLOG");

  /** Magic number, format version, feature flags, store id, checksum. */
  public static final int SIZE = 8 + 4 + 8 + 16 + 4;

  private static final int VERSION = 1;
  private static final long KNOWN_FEATURES = 0;
  private static final int CHECKED = SIZE - Integer.BYTES;

  private final long magic;

  FileHeader(String magic) {
    this.magic = ByteBuffer.wrap(magic.getBytes(UTF_8)).getLong();
  }

  public byte[] encode(UUID store) {
    ByteBuffer header = ByteBuffer.allocate(SIZE).putLong(magic).putInt(VERSION).putLong(0);
    header.putLong(store.getMostSignificantBits()).putLong(store.getLeastSignificantBits());
    return header.putInt(Bytes.checksum(header.array(), 0, CHECKED)).array();
  }

  /** Returns whether the file begins with this kind's magic number. */
  public boolean begins(VolumeFile file) {
    byte[] start = file.read(0, Long.BYTES);
    return start.length == Long.BYTES && Bytes.getLong(start, 0) == magic;
  }

  /** Verifies the file's header and returns the id of its store. */
  public UUID read(VolumeFile file) {
    byte[] bytes = file.read(0, SIZE);
    if (bytes.length < SIZE) {
      throw file.damaged("it ends at offset " + bytes.length + ", inside its header");
    }
    ByteBuffer header = ByteBuffer.wrap(bytes);
    if (header.getLong() != magic || header.getInt(CHECKED) != Bytes.checksum(bytes, 0, CHECKED)) {
      throw file.damaged("the header at offset 0 fails its checksum");
    }
    int version = header.getInt();
    long features = header.getLong();
    if (version != VERSION || (features & ~KNOWN_FEATURES) != 0) {
      throw new UnsupportedFormatException(
          "%s has format version %d with features 0x%x, and this release reads version %d with features 0x%x. Use a newer Troth"
              .formatted(file, version, features, VERSION, KNOWN_FEATURES));
    }
    return new UUID(header.getLong(), header.getLong());
  }
}
