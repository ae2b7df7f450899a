package dev.troth.internal.table.kind;

import dev.troth.RangeDigest;
import dev.troth.internal.io.Bytes;
import java.math.BigInteger;

/** A number of records, and their hashes added modulo 2^256. Mutable. */
public final class Sum {
  public static final int HASH_BYTES = 32;

  /** The count, and then the hashes' sum. */
  static final int BYTES = Long.BYTES + HASH_BYTES;

  private static final int WORDS = HASH_BYTES / Long.BYTES;

  /** The most significant first. */
  private final long[] words = new long[WORDS];

  private long count;

  public long count() {
    return count;
  }

  /** Counts in, or with the sign -1 out, the record whose hash ends an array. */
  public Sum addRecord(int sign, byte[] endsInHash) {
    return add(sign, 1, endsInHash, endsInHash.length);
  }

  /** Counts records in or out, without their hashes. */
  public Sum addCount(long records) {
    count += records;
    return this;
  }

  public Sum add(int sign, Sum other) {
    return add(sign, other.count, other.toBytes(), BYTES);
  }

  /** Adds so many records, whose hash or sum ends at an offset. */
  Sum add(int sign, long records, byte[] bytes, int end) {
    count += sign * records;
    // To subtract is to add the complement, and one.
    long carry = sign < 0 ? 1 : 0;
    for (int i = WORDS - 1; i >= 0; i--) {
      long a = words[i];
      long b = Bytes.getLong(bytes, end - HASH_BYTES + i * Long.BYTES) ^ (sign < 0 ? -1 : 0);
      words[i] = a + b + carry;
      carry = ((a & b) | ((a | b) & ~words[i])) >>> (Long.SIZE - 1);
    }
    return this;
  }

  public byte[] toBytes() {
    byte[] bytes = new byte[BYTES];
    Bytes.putLong(bytes, 0, count);
    for (int i = 0; i < WORDS; i++) {
      Bytes.putLong(bytes, (i + 1) * Long.BYTES, words[i]);
    }
    return bytes;
  }

  public RangeDigest toDigest() {
    return new RangeDigest(count, new BigInteger(1, toBytes(), Long.BYTES, HASH_BYTES));
  }
}
