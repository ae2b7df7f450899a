package dev.troth.testing;

import dev.troth.Table;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.Arrays;

/** Values through streams, and values that are too long for an array. */
public final class Streams {
  private static final int BLOCK = 1 << 16;

  private Streams() {}

  public static <K> void write(Table<K, ?> table, K key, byte[] bytes) {
    try (OutputStream out = table.openOutput(key)) {
      out.write(bytes);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static byte[] read(InputStream in) {
    try (in) {
      return in.readAllBytes();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Writes noise, in which each byte depends on its position alone. */
  public static void writeNoise(OutputStream out, long length) throws IOException {
    try (out) {
      for (long at = 0; at < length; at += BLOCK) {
        out.write(Tables.noise(at, BLOCK), 0, (int) Math.min(BLOCK, length - at));
      }
    }
  }

  /** Returns a part of the noise that lies within one block. */
  public static byte[] noiseAt(long position, int length) {
    int start = (int) (position % BLOCK);
    return Arrays.copyOfRange(Tables.noise(position - start, BLOCK), start, start + length);
  }

  /** Returns for how many bytes a stream agrees with the noise, in whole blocks or to its end. */
  public static long countNoise(InputStream in) throws IOException {
    try (in) {
      long right = 0;
      for (byte[] block = in.readNBytes(BLOCK);
          block.length > 0 && Arrays.equals(block, noiseAt(right, block.length));
          block = in.readNBytes(BLOCK)) {
        right += block.length;
      }
      return right;
    }
  }
}
