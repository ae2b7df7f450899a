package dev.troth.cli.dump;

import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Gathers a key or a value on the heap, and past a limit passes it on to a stream that it then
 * opens.
 */
final class Buffer extends OutputStream {
  private final int limit;
  private final Supplier<OutputStream> overflow;
  private byte[] bytes = new byte[64];
  private int length;
  private @Nullable OutputStream stream;

  Buffer(int limit, Supplier<OutputStream> overflow) {
    this.limit = limit;
    this.overflow = overflow;
  }

  @Override
  public void write(int next) throws IOException {
    if (length == limit) {
      stream = stream == null ? overflow.get() : stream;
      stream.write(bytes, 0, length);
      length = 0;
    } else if (length == bytes.length) {
      bytes = Arrays.copyOf(bytes, Math.min(limit, 2 * length));
    }
    bytes[length++] = (byte) next;
  }

  @Override
  public void write(byte[] from, int offset, int count) throws IOException {
    for (int i = 0; i < count; i++) {
      write(from[offset + i]);
    }
  }

  /** Returns the bytes, or closes the stream that has them and returns null. */
  byte @Nullable [] finish() throws IOException {
    if (stream == null) {
      return Arrays.copyOf(bytes, length);
    }
    stream.write(bytes, 0, length);
    stream.close();
    return null;
  }
}
