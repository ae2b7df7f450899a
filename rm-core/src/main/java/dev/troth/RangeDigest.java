package dev.troth;

import java.math.BigInteger;
import org.jspecify.annotations.Nullable;

/**
 * What {@link ReadableTable#digest} knows of a range. It depends on the records alone, never on how
 * they came to be there. It finds accidents: someone who chooses the records can make two differing
 * ranges agree.
 *
 * @param count the number of records
 * @param sum their hashes added modulo 2<sup>256</sup>. A hash is SHA-256 of the encoded key's
 *     length in four bytes, the key and the encoded value. Numbers are big-endian and unsigned
 */
public record RangeDigest(long count, BigInteger sum) {

  // Not the generated method, which would keep this class's loader alive.
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof RangeDigest that && count == that.count && sum.equals(that.sum);
  }

  @Override
  public int hashCode() {
    return sum.hashCode();
  }

  @Override
  public String toString() {
    return count + " records, %064x".formatted(sum);
  }
}
