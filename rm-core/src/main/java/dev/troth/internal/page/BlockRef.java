package dev.troth.internal.page;

import dev.troth.internal.io.Bytes;

/** Where a block is and what it must hold. Keeping the checksum here also exposes a lost write. */
record BlockRef(int block, int checksum) {
  /** Block 0 is the file's header, so all zeros refer to nothing. */
  static final BlockRef NONE = new BlockRef(0, 0);

  static final int SIZE = Long.BYTES + Integer.BYTES;

  static BlockRef read(byte[] bytes, int offset) {
    long block = Bytes.getLong(bytes, offset);
    // A number out of range becomes one that no file has, and is reported when it is read.
    int checked = block >= 0 && block < Integer.MAX_VALUE ? (int) block : Integer.MAX_VALUE;
    return new BlockRef(checked, Bytes.getInt(bytes, offset + Long.BYTES));
  }

  void write(byte[] bytes, int offset) {
    Bytes.putLong(bytes, offset, block);
    Bytes.putInt(bytes, offset + Long.BYTES, checksum);
  }

  /** Returns it as one number, which is zero for none. */
  long pack() {
    return (long) block << Integer.SIZE | Integer.toUnsignedLong(checksum);
  }

  static BlockRef unpack(long packed) {
    return packed == 0 ? NONE : new BlockRef((int) (packed >>> Integer.SIZE), (int) packed);
  }

  boolean isSameAs(BlockRef other) {
    return block == other.block && checksum == other.checksum;
  }

  boolean isNone() {
    return block == 0;
  }
}
