package dev.troth.benchmarks;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.LongStream;

/** The data set: record {@code n} has a random key of 16 bytes and a random value of 100. */
final class Records {
  static final int COUNT = 1_000_000;
  static final long CACHE_BYTES = 1L << 30;

  private static final int VALUE_BYTES = 100;

  private Records() {}

  static byte[] key(long n) {
    SplittableRandom random = new SplittableRandom(n);
    return ByteBuffer.allocate(16).putLong(random.nextLong()).putLong(random.nextLong()).array();
  }

  /** A value begins as its key does, so that each read can be checked. */
  static byte[] value(byte[] key) {
    byte[] value = new byte[VALUE_BYTES];
    ThreadLocalRandom.current().nextBytes(value);
    System.arraycopy(key, 0, value, 0, Long.BYTES);
    return value;
  }

  static void verify(byte[] key, byte[] value) {
    if (value.length != VALUE_BYTES || !Arrays.equals(key, 0, Long.BYTES, value, 0, Long.BYTES)) {
      throw new AssertionError("A key has another's value");
    }
  }

  /** Returns the keys of a run of records. */
  static List<byte[]> keys(long from, int count) {
    return LongStream.range(from, from + count).mapToObj(Records::key).toList();
  }
}
