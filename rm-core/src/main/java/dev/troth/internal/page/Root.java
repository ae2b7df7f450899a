package dev.troth.internal.page;

import dev.troth.internal.io.Bytes;
import org.jspecify.annotations.Nullable;

/**
 * The entry point of a checkpoint.
 *
 * @param logPosition how far the log is applied to these pages
 * @param closed whether the store was closed here, so that it needs no log
 * @param map the top of the page map
 * @param state the last block of the chain that holds the free space and the caller's state
 */
record Root(long logPosition, boolean closed, PageMap.Top map, BlockRef state) {
  static final Root EMPTY = new Root(0, true, PageMap.Top.EMPTY, BlockRef.NONE);

  private static final int MAGIC = 0;
  private static final int SERIAL = 8;
  private static final int LOG_POSITION = 16;
  private static final int CLOSED = 24;
  private static final int MAP_HEIGHT = 25;
  private static final int MAP = 26;
  private static final int STATE = MAP + BlockRef.SIZE;
  private static final int CHECKSUM = STATE + BlockRef.SIZE;
  static final int SIZE = CHECKSUM + Integer.BYTES;

  private static final long TROTHTOP = 0x54524F5448544F50L;

  /** A root as one slot holds it. Each change of either slot has a higher serial than the last. */
  record Stored(long serial, Root root) {}

  byte[] encode(long serial) {
    byte[] bytes = new byte[SIZE];
    Bytes.putLong(bytes, MAGIC, TROTHTOP);
    Bytes.putLong(bytes, SERIAL, serial);
    Bytes.putLong(bytes, LOG_POSITION, logPosition);
    bytes[CLOSED] = (byte) (closed ? 1 : 0);
    bytes[MAP_HEIGHT] = (byte) map.height();
    map.ref().write(bytes, MAP);
    state.write(bytes, STATE);
    Bytes.putInt(bytes, CHECKSUM, Bytes.checksum(bytes, 0, CHECKSUM));
    return bytes;
  }

  /** Returns null if the bytes are not a whole root. */
  static @Nullable Stored decode(byte[] bytes) {
    if (bytes.length < SIZE
        || Bytes.getLong(bytes, MAGIC) != TROTHTOP
        || Bytes.getInt(bytes, CHECKSUM) != Bytes.checksum(bytes, 0, CHECKSUM)
        || Bytes.getLong(bytes, LOG_POSITION) < 0
        || bytes[MAP_HEIGHT] < 1
        || bytes[MAP_HEIGHT] > PageMap.MAX_HEIGHT) {
      return null;
    }
    Root root =
        new Root(
            Bytes.getLong(bytes, LOG_POSITION),
            bytes[CLOSED] != 0,
            new PageMap.Top(BlockRef.read(bytes, MAP), bytes[MAP_HEIGHT]),
            BlockRef.read(bytes, STATE));
    return new Stored(Bytes.getLong(bytes, SERIAL), root);
  }
}
