package dev.troth.internal.table.kind;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.dynatrace.hash4j.hashing.Hashing;
import dev.troth.UnsupportedFormatException;
import dev.troth.internal.io.Bytes;
import dev.troth.spi.Pages;
import dev.troth.spi.WritablePages;
import java.util.function.Predicate;

/** The first page of a hash table: its hash function, its counts, and the way to its buckets. */
final class HashRoot {
  private static final int SEED = 0;

  /** The hash of {@link #SAMPLE}. With another function, every key would seem to be gone. */
  private static final int PROOF = 8;

  private static final int RECORDS = 16;
  private static final int BYTES = 24;
  private static final int BUCKETS = 32;
  private static final int DIRECTORY = 40;

  private static final byte[] SAMPLE =
      "A sample that is long enough to take the hash function through all of its stages"
          .getBytes(UTF_8);

  @SuppressWarnings("UnnecessaryLambda") // The cache remembers a test by its identity.
  private static final Predicate<byte[]> LAYOUT = page -> new HashRoot(page).isWellFormed();

  private final byte[] page;

  private HashRoot(byte[] page) {
    this.page = page;
  }

  static long create(WritablePages pages, long seed) {
    long id = pages.allocate();
    byte[] page = pages.write(id);
    Bytes.putLong(page, SEED, seed);
    Bytes.putLong(page, PROOF, new HashRoot(page).hash(SAMPLE));
    Bytes.putLong(page, BUCKETS, 1);
    return id;
  }

  static HashRoot read(Pages pages, long id) {
    return new HashRoot(pages.read(id, LAYOUT));
  }

  static HashRoot write(WritablePages pages, long id) {
    pages.read(id, LAYOUT);
    return new HashRoot(pages.write(id));
  }

  long hash(byte[] key) {
    return hash(Bytes.getLong(page, SEED), key);
  }

  static long hash(long seed, byte[] key) {
    return Hashing.komihash5_0(seed).hashBytesToLong(key);
  }

  /** A bucket that has been split takes one more bit of the hash than one that has not. */
  long bucketOf(long hash) {
    long half = Long.highestOneBit(buckets());
    long bucket = hash & (2 * half - 1);
    return bucket < buckets() ? bucket : bucket - half;
  }

  long firstPage(Pages pages, long bucket) {
    return PageArray.get(pages, directory(), bucket);
  }

  void setFirstPage(WritablePages pages, long bucket, long id) {
    Bytes.putLong(page, DIRECTORY, PageArray.set(pages, directory(), bucket, id));
  }

  long directory() {
    return Bytes.getLong(page, DIRECTORY);
  }

  long buckets() {
    return Bytes.getLong(page, BUCKETS);
  }

  void addBuckets(int delta) {
    Bytes.putLong(page, BUCKETS, buckets() + delta);
  }

  long records() {
    return Bytes.getLong(page, RECORDS);
  }

  /** Returns the room that all records take in their buckets. */
  long bytes() {
    return Bytes.getLong(page, BYTES);
  }

  /** Counts a record in with the sign 1, or out with -1. */
  void count(int sign, byte[] key, byte[] value) {
    Bytes.putLong(page, RECORDS, records() + sign);
    Bytes.putLong(page, BYTES, bytes() + (long) sign * Bucket.size(key, value));
  }

  private boolean isWellFormed() {
    if (Bytes.getLong(page, PROOF) != hash(SAMPLE)) {
      throw new UnsupportedFormatException(
          "A hash table was written with another hash function than this hash4j's komihash 5.0. Use the version of hash4j that Troth depends on");
    }
    return buckets() > 0 && buckets() <= Integer.MAX_VALUE;
  }
}
