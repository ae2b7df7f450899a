package dev.troth.internal.table;

import dev.troth.InvalidStateException;
import dev.troth.internal.io.ByteWriter;
import java.util.function.Consumer;

/** Bytes that may be too many for an array. They do not change while they are read. */
public interface Content {
  /** The most bytes that a value has as an array. */
  int MAX_ARRAY_BYTES = 1 << 30;

  /** How many bytes are moved at a time, where all would be too many. */
  int CHUNK = 64 << 10;

  /** Takes over the array. */
  static Content of(byte[] bytes) {
    return new Content() {
      @Override
      public long length() {
        return bytes.length;
      }

      @Override
      public void read(long position, byte[] into, int offset, int count) {
        System.arraycopy(bytes, (int) position, into, offset, count);
      }

      @Override
      public byte[] peek() {
        return bytes;
      }

      @Override
      public void writeTo(ByteWriter out) {
        out.write(bytes, bytes.length);
      }
    };
  }

  long length();

  /** Copies a range that lies within the length. */
  void read(long position, byte[] into, int offset, int count);

  /** Returns a range in a new array, or what there is of it. */
  default byte[] read(long position, int count) {
    byte[] bytes = new byte[(int) Math.max(0, Math.min(count, length() - position))];
    if (bytes.length > 0) {
      read(position, bytes, 0, bytes.length);
    }
    return bytes;
  }

  /** Returns all bytes in a new array. */
  default byte[] toArray() {
    if (length() > MAX_ARRAY_BYTES) {
      throw new InvalidStateException(
          "The value has "
              + length()
              + " bytes, and the limit for reading one whole is "
              + MAX_ARRAY_BYTES
              + "; read it with openInput");
    }
    return read(0, MAX_ARRAY_BYTES);
  }

  /** Returns all bytes in an array that must not be changed. */
  default byte[] peek() {
    return toArray();
  }

  /** Writes all bytes, without their length. */
  default void writeTo(ByteWriter out) {
    forEachChunk(0, length(), chunk -> out.write(chunk, chunk.length));
  }

  /** Reads a range in order, or what there is of it. */
  default void forEachChunk(long from, long to, Consumer<byte[]> action) {
    for (long at = from; at < Math.min(to, length()); at += CHUNK) {
      action.accept(read(at, (int) Math.min(CHUNK, to - at)));
    }
  }
}
