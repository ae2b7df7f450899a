package dev.troth.internal.table.kind;

import dev.troth.internal.io.Bytes;
import dev.troth.spi.AccessMethod;
import dev.troth.spi.Pages;
import dev.troth.spi.WritablePages;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * A page of a hash bucket: a header, slots that grow up, and their cells, which grow down in the
 * same order and with no gaps. A slot has 16 bits of the key's hash, so a search reads one cell.
 */
final class Bucket {
  private static final int NEXT = 0;

  /** Falls along a chain, so that a damaged one cannot run in a circle. */
  private static final int RANK = 8;

  private static final int COUNT = 16;
  private static final int SLOTS = 20;

  /** The tag, then the cell's offset. A cell is the key's length, the key and the value. */
  private static final int SLOT = 2 * Short.BYTES;

  static final int CAPACITY = Pages.SIZE - SLOTS;

  @SuppressWarnings("UnnecessaryLambda") // The cache remembers a test by its identity.
  private static final Predicate<byte[]> LAYOUT = page -> new Bucket(0, page).isWellFormed();

  final long id;
  private final byte[] page;

  private Bucket(long id, byte[] page) {
    this.id = id;
    this.page = page;
  }

  /** Returns null for the id 0, which stands for an empty bucket. */
  static @Nullable Bucket read(Pages pages, long id) {
    return id == 0 ? null : new Bucket(id, pages.read(id, LAYOUT));
  }

  /** Returns the records of a page, or none unless it is a bucket of this hash function. */
  static List<Map.Entry<byte[], byte[]>> recordsIn(byte[] page, ToLongFunction<byte[]> hash) {
    Bucket bucket = new Bucket(0, page);
    List<Map.Entry<byte[], byte[]>> records = new ArrayList<>();
    for (int i = 0, count = bucket.isWellFormed() ? bucket.count() : 0; i < count; i++) {
      byte[] key = bucket.key(i);
      if (Bytes.getU16(page, slot(i)) != tag(hash.applyAsLong(key))) {
        return List.of();
      }
      records.add(Map.entry(key, bucket.value(i)));
    }
    return records;
  }

  static Bucket allocate(WritablePages pages) {
    long id = pages.allocate();
    return new Bucket(id, pages.write(id));
  }

  /** Returns the room that a record takes, out of {@link #CAPACITY}. */
  static int size(byte[] key, byte[] value) {
    return SLOT + Short.BYTES + key.length + value.length;
  }

  Bucket writable(WritablePages pages) {
    return new Bucket(id, pages.write(id));
  }

  /** Adds an empty page behind this first one, which stays in front as most searches end in it. */
  Bucket extend(WritablePages pages) {
    Bucket added = allocate(pages);
    added.linkTo(nextId());
    Bytes.putLong(added.page, RANK, rank());
    linkTo(added.id);
    Bytes.putLong(page, RANK, rank() + 1);
    return added;
  }

  @Nullable Bucket next(Pages pages) {
    Bucket next = read(pages, nextId());
    if (next != null && next.rank() >= rank()) {
      throw pages.damaged(id, "leads back in its chain");
    }
    return next;
  }

  long nextId() {
    return Bytes.getLong(page, NEXT);
  }

  void linkTo(long next) {
    Bytes.putLong(page, NEXT, next);
  }

  int count() {
    return Bytes.getU16(page, COUNT);
  }

  /** Returns the key's index, or -1. */
  int find(long hash, byte[] key) {
    int tag = tag(hash);
    for (int i = nextTagged(tag, 0); i >= 0; i = nextTagged(tag, i + 1)) {
      if (keyLength(i) == key.length
          && Arrays.equals(page, keyStart(i), keyStart(i) + key.length, key, 0, key.length)) {
        return i;
      }
    }
    return -1;
  }

  byte[] key(int index) {
    return Arrays.copyOfRange(page, keyStart(index), valueStart(index));
  }

  byte[] value(int index) {
    return Arrays.copyOfRange(page, valueStart(index), end(index));
  }

  /** The caller's key tells where the value begins, so its cache misses overlap the key's. */
  byte[] value(int index, byte[] key) {
    return Arrays.copyOfRange(page, keyStart(index) + key.length, end(index));
  }

  boolean hasRoomFor(byte[] key, byte[] value) {
    return slot(count()) + size(key, value) <= end(count());
  }

  void add(long hash, byte[] key, byte[] value) {
    int index = count();
    int cell = end(index) - (size(key, value) - SLOT);
    Bytes.putU16(page, slot(index), tag(hash));
    Bytes.putU16(page, slot(index) + Short.BYTES, cell);
    Bytes.putU16(page, cell, key.length);
    System.arraycopy(key, 0, page, keyStart(index), key.length);
    overwrite(index, value);
    Bytes.putU16(page, COUNT, index + 1);
  }

  /** Replaces a value by one of the same length. */
  void overwrite(int index, byte[] value) {
    System.arraycopy(value, 0, page, valueStart(index), value.length);
  }

  void remove(int index) {
    int size = end(index) - cell(index);
    int lowest = end(count());
    System.arraycopy(page, lowest, page, lowest + size, cell(index) - lowest);
    for (int i = index + 1; i < count(); i++) {
      Bytes.putInt(page, slot(i - 1), Bytes.getInt(page, slot(i)) + size);
    }
    Bytes.putU16(page, COUNT, count() - 1);
  }

  /** A loop this bare is unrolled, so that the cache misses of all the slots overlap. */
  private int nextTagged(int tag, int from) {
    byte high = (byte) (tag >>> Byte.SIZE);
    byte low = (byte) tag;
    for (int at = slot(from), end = slot(count()); at < end; at += SLOT) {
      if (page[at] == high && page[at + 1] == low) {
        return (at - SLOTS) / SLOT;
      }
    }
    return -1;
  }

  private boolean isWellFormed() {
    if (slot(count()) > Pages.SIZE) {
      return false;
    }
    for (int i = 0; i < count(); i++) {
      if (cell(i) < slot(count())
          || keyStart(i) > end(i)
          || valueStart(i) > end(i)
          || end(i) - keyStart(i) > AccessMethod.MAX_RECORD_BYTES) {
        return false;
      }
    }
    return true;
  }

  /** The low bits chose the bucket, so only the high ones tell its keys apart. */
  private static int tag(long hash) {
    return (int) (hash >>> (Long.SIZE - Short.SIZE));
  }

  private long rank() {
    return Bytes.getLong(page, RANK);
  }

  private static int slot(int index) {
    return SLOTS + index * SLOT;
  }

  private int cell(int index) {
    return Bytes.getU16(page, slot(index) + Short.BYTES);
  }

  private int keyStart(int index) {
    return cell(index) + Short.BYTES;
  }

  private int valueStart(int index) {
    return keyStart(index) + keyLength(index);
  }

  private int keyLength(int index) {
    return Bytes.getU16(page, cell(index));
  }

  private int end(int index) {
    return index == 0 ? Pages.SIZE : cell(index - 1);
  }
}
