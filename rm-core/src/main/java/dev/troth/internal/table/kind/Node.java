package dev.troth.internal.table.kind;

import dev.troth.internal.io.Bytes;
import dev.troth.spi.AccessMethod;
import dev.troth.spi.Pages;
import java.util.Arrays;

/**
 * A page of a B+tree: a header, a sorted array of slots that grows up, and cells that grow down.
 *
 * <p>A cell is a key and a value. In an inner node the value is the id of the child whose keys are
 * at or above that key, and the child below the first key is in the header.
 *
 * <p>The header also has a prefix that all keys share, and each slot the four bytes of its key that
 * follow it. A search therefore seldom looks at more than one cell.
 */
final class Node {
  static final byte LEAF = 1;
  static final byte INNER = 2;

  private static final int KIND = 0;
  private static final int PREFIX_LENGTH = 1;
  private static final int COUNT = 2;
  private static final int CELLS_START = 4;
  private static final int CELL_BYTES = 6;
  private static final int RECORDS = 8;
  private static final int FIRST_CHILD = 16;
  private static final int PREFIX = 24;
  private static final int MAX_PREFIX = 32;
  private static final int SLOTS = PREFIX + MAX_PREFIX;

  /** The key's head, then the cell's offset. */
  private static final int SLOT = Integer.BYTES + Short.BYTES;

  /** The key's length, then the value's. */
  private static final int CELL_HEADER = 2 * Short.BYTES;

  private static final int CACHE_LINE = 64;

  static final int CAPACITY = Pages.SIZE - SLOTS;

  /** With no entry above half a page, an overfull node can always be split in two. */
  private static final int MAX_KEY_AND_VALUE = CAPACITY / 2 - SLOT - CELL_HEADER;

  private final byte[] page;

  Node(byte[] page) {
    this.page = page;
  }

  /** Returns a copy with room for the entries of so many pages, to be split or merged from. */
  Node widened(int pages) {
    byte[] wide = new byte[pages * Pages.SIZE];
    int shift = wide.length - page.length;
    int cells = Bytes.getU16(page, CELLS_START);
    System.arraycopy(page, 0, wide, 0, slot(count()));
    System.arraycopy(page, cells, wide, cells + shift, page.length - cells);
    Bytes.putU16(wide, CELLS_START, cells + shift);
    for (int i = 0; i < count(); i++) {
      Bytes.putU16(wide, slot(i) + Integer.BYTES, cell(i) + shift);
    }
    return new Node(wide);
  }

  /** Empties the node. The record count stays. */
  void reset(byte kind, long firstChild) {
    page[KIND] = kind;
    page[PREFIX_LENGTH] = 0;
    Bytes.putU16(page, COUNT, 0);
    Bytes.putU16(page, CELLS_START, page.length);
    Bytes.putU16(page, CELL_BYTES, 0);
    Bytes.putLong(page, FIRST_CHILD, firstChild);
  }

  /** Replaces the content with a run of another node's entries. */
  void fill(Node source, int from, int to, long firstChild) {
    reset(source.kind(), firstChild);
    append(source, from, to);
  }

  /** Adds a run of another node's entries, which sort after all of this one's and fit. */
  void append(Node source, int from, int to) {
    for (int i = from; i < to; i++) {
      int size = source.cellSize(i);
      System.arraycopy(source.page, source.cell(i), page, addCell(count(), size), size);
    }
    if (count() > 0) {
      int shared = Math.min(sharedLength(0, count() - 1), MAX_PREFIX);
      System.arraycopy(page, keyStart(0), page, PREFIX, shared);
      setPrefixLength(shared);
    }
  }

  byte kind() {
    return page[KIND];
  }

  boolean isLeaf() {
    return kind() == LEAF;
  }

  int count() {
    return Bytes.getU16(page, COUNT);
  }

  /** Returns the number of records in the whole tree. Only a root keeps it. */
  long records() {
    return Bytes.getLong(page, RECORDS);
  }

  void addRecords(int delta) {
    Bytes.putLong(page, RECORDS, records() + delta);
  }

  /** Returns the bytes that the entries take, out of {@link #CAPACITY}. */
  int used() {
    return count() * SLOT + Bytes.getU16(page, CELL_BYTES);
  }

  int entrySize(int index) {
    return SLOT + cellSize(index);
  }

  /** Returns the key's index, or if it is absent {@code ~index} of where it belongs. */
  int search(byte[] key) {
    int prefix = prefixLength();
    for (int i = 0; i < prefix; i++) {
      if (i == key.length || key[i] != page[PREFIX + i]) {
        return i == key.length || Byte.compareUnsigned(key[i], page[PREFIX + i]) < 0
            ? ~0
            : ~count();
      }
    }
    int head = head(key, prefix, key.length);
    int low = countHeadsBelow(head);
    int high = count() - 1;
    // Unless heads are alike, the first try settles it.
    for (int middle = low; low <= high; middle = (low + high) >>> 1) {
      int order = Integer.compareUnsigned(Bytes.getInt(page, slot(middle)), head);
      if (order == 0) {
        int start = keyStart(middle);
        order = Arrays.compareUnsigned(page, start, start + keyLength(middle), key, 0, key.length);
      }
      if (order < 0) {
        low = middle + 1;
      } else if (order > 0) {
        high = middle - 1;
      } else {
        return middle;
      }
    }
    return ~low;
  }

  /** Tries eight slots at a time with no branch, so that their cache misses overlap. */
  private int countHeadsBelow(int head) {
    long wanted = Integer.toUnsignedLong(head);
    int low = 0;
    for (int high = count(); low < high; ) {
      int step = (high - low + 7) >>> 3;
      int below = 0;
      for (int i = low + step - 1; i < high; i += step) {
        below += (int) ((Integer.toUnsignedLong(Bytes.getInt(page, slot(i))) - wanted) >>> 63);
      }
      low += below * step;
      high = Math.min(high, low + step - 1);
    }
    return low;
  }

  /** Reads a byte of each cache line in order, and returns a number that the caller must keep. */
  int touch() {
    int sum = 0;
    for (int i = 0; i < page.length; i += CACHE_LINE) {
      sum += page[i];
    }
    return sum;
  }

  /** Returns how many keys lie below {@code key}. */
  int countBelow(byte[] key) {
    int index = search(key);
    return index >= 0 ? index : ~index;
  }

  /** Returns the position, from 0 to {@link #count}, of the child in which {@code key} belongs. */
  int childFor(byte[] key) {
    int index = search(key);
    return index >= 0 ? index + 1 : ~index;
  }

  long child(int position) {
    return position == 0 ? firstChild() : Bytes.getLong(page, valueStart(position - 1));
  }

  long firstChild() {
    return Bytes.getLong(page, FIRST_CHILD);
  }

  byte[] key(int index) {
    int start = keyStart(index);
    return Arrays.copyOfRange(page, start, start + keyLength(index));
  }

  /** Returns the shortest key above that at {@code index - 1} and not above that at the index. */
  byte[] separatorBefore(int index) {
    int start = keyStart(index);
    return Arrays.copyOfRange(page, start, start + sharedLength(index - 1, index) + 1);
  }

  byte[] value(int index) {
    int start = valueStart(index);
    return Arrays.copyOfRange(page, start, start + valueLength(index));
  }

  /** Replaces a value if the new one has the same length, and returns whether it did. */
  boolean overwrite(int index, byte[] value) {
    if (value.length != valueLength(index)) {
      return false;
    }
    writeValue(cell(index), value);
    return true;
  }

  /** Inserts an entry if it fits, and returns whether it did. */
  boolean insert(int index, byte[] key, byte[] value) {
    int size = CELL_HEADER + key.length + value.length;
    if (used() + SLOT + size > page.length - SLOTS) {
      return false;
    }
    if (slot(count() + 1) + size > Bytes.getU16(page, CELLS_START)) {
      fill(new Node(page.clone()), 0, count(), firstChild());
    }
    int prefix = prefixLength();
    int mismatch =
        Arrays.mismatch(key, 0, Math.min(prefix, key.length), page, PREFIX, PREFIX + prefix);
    if (mismatch >= 0) {
      setPrefixLength(mismatch);
    }
    int cell = addCell(index, size);
    Bytes.putInt(page, slot(index), head(key, prefixLength(), key.length));
    Bytes.putU16(page, cell, key.length);
    System.arraycopy(key, 0, page, cell + CELL_HEADER, key.length);
    writeValue(cell, value);
    return true;
  }

  /** Removes an entry. Its cell stays as a hole until an insert needs the room. */
  void remove(int index) {
    Bytes.putU16(page, CELL_BYTES, Bytes.getU16(page, CELL_BYTES) - cellSize(index));
    System.arraycopy(page, slot(index + 1), page, slot(index), (count() - index - 1) * SLOT);
    Bytes.putU16(page, COUNT, count() - 1);
  }

  /** In a tree with digests, returns how many records an entry stands for. */
  long recordsAt(int index) {
    return isLeaf() ? 1 : Bytes.getLong(page, valueStart(index) + Long.BYTES);
  }

  /** In a tree with digests, adds a run of entries to a sum, and returns that. */
  Sum addTo(Sum sum, int from, int to) {
    for (int i = from; i < to; i++) {
      sum.add(1, recordsAt(i), page, valueStart(i) + valueLength(i));
    }
    return sum;
  }

  /** Returns whether its lengths, offsets, heads and order agree, so that it is safe to use. */
  boolean isWellFormed(boolean withDigests) {
    int pointer = Long.BYTES + (withDigests ? Sum.BYTES : 0);
    int shortestValue = withDigests ? Sum.HASH_BYTES : 0;
    int cellsStart = Bytes.getU16(page, CELLS_START);
    int prefix = prefixLength();
    if ((kind() != LEAF && kind() != INNER)
        || prefix > MAX_PREFIX
        || slot(count()) > cellsStart
        || cellsStart > page.length) {
      return false;
    }
    int cellBytes = 0;
    for (int i = 0, count = count(); i < count; i++) {
      int cell = cell(i);
      int key = cell + CELL_HEADER;
      if (cell < cellsStart || key > page.length) {
        return false;
      }
      int keyLength = Bytes.getU16(page, cell);
      int valueLength = Bytes.getU16(page, cell + Short.BYTES);
      if (key + keyLength + valueLength > page.length
          || keyLength + valueLength > MAX_KEY_AND_VALUE
          || keyLength < prefix
          || keyLength > AccessMethod.MAX_RECORD_BYTES
          || (isLeaf() ? valueLength < shortestValue : valueLength != pointer)
          || !Arrays.equals(page, PREFIX, PREFIX + prefix, page, key, key + prefix)
          || Bytes.getInt(page, slot(i)) != head(page, key + prefix, key + keyLength)
          || (i > 0 && !ascendsAt(i))) {
        return false;
      }
      cellBytes += CELL_HEADER + keyLength + valueLength;
    }
    return cellBytes == Bytes.getU16(page, CELL_BYTES) && cellBytes <= page.length - cellsStart;
  }

  private boolean ascendsAt(int index) {
    int order =
        Integer.compareUnsigned(
            Bytes.getInt(page, slot(index - 1)), Bytes.getInt(page, slot(index)));
    return (order != 0
            ? order
            : Arrays.compareUnsigned(
                page,
                keyStart(index - 1),
                valueStart(index - 1),
                page,
                keyStart(index),
                valueStart(index)))
        < 0;
  }

  /** Makes a slot and a cell, and returns the cell's offset. The caller fills in both. */
  private int addCell(int index, int size) {
    int cell = Bytes.getU16(page, CELLS_START) - size;
    System.arraycopy(page, slot(index), page, slot(index + 1), (count() - index) * SLOT);
    Bytes.putU16(page, slot(index) + Integer.BYTES, cell);
    Bytes.putU16(page, COUNT, count() + 1);
    Bytes.putU16(page, CELLS_START, cell);
    Bytes.putU16(page, CELL_BYTES, Bytes.getU16(page, CELL_BYTES) + size);
    return cell;
  }

  private void writeValue(int cell, byte[] value) {
    Bytes.putU16(page, cell + Short.BYTES, value.length);
    System.arraycopy(value, 0, page, cell + CELL_HEADER + Bytes.getU16(page, cell), value.length);
  }

  private void setPrefixLength(int length) {
    page[PREFIX_LENGTH] = (byte) length;
    for (int i = 0; i < count(); i++) {
      Bytes.putInt(page, slot(i), headOf(i));
    }
  }

  private int headOf(int index) {
    return head(page, keyStart(index) + prefixLength(), valueStart(index));
  }

  /** Returns four bytes, padded with zeros past the end: unequal heads sort as their keys do. */
  private static int head(byte[] bytes, int start, int end) {
    if (end - start >= Integer.BYTES) {
      return Bytes.getInt(bytes, start);
    }
    int head = 0;
    for (int i = start; i < start + Integer.BYTES; i++) {
      head = head << Byte.SIZE | (i < end ? bytes[i] & 0xFF : 0);
    }
    return head;
  }

  private int sharedLength(int first, int second) {
    int mismatch =
        Arrays.mismatch(
            page, keyStart(first), valueStart(first), page, keyStart(second), valueStart(second));
    return mismatch < 0 ? keyLength(first) : mismatch;
  }

  private int prefixLength() {
    return page[PREFIX_LENGTH] & 0xFF;
  }

  private static int slot(int index) {
    return SLOTS + index * SLOT;
  }

  private int cell(int index) {
    return Bytes.getU16(page, slot(index) + Integer.BYTES);
  }

  private int cellSize(int index) {
    return CELL_HEADER + keyLength(index) + valueLength(index);
  }

  private int keyStart(int index) {
    return cell(index) + CELL_HEADER;
  }

  private int keyLength(int index) {
    return Bytes.getU16(page, cell(index));
  }

  private int valueStart(int index) {
    return keyStart(index) + keyLength(index);
  }

  private int valueLength(int index) {
    return Bytes.getU16(page, cell(index) + Short.BYTES);
  }
}
