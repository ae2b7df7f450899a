package dev.troth.internal.table.kind;

import dev.troth.internal.io.Bytes;
import dev.troth.spi.Inspector;
import dev.troth.spi.Pages;
import dev.troth.spi.WritablePages;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;

/**
 * A sparse array of numbers below 2^60, as a radix tree of pages. Zero means no element.
 *
 * <p>An array is known by a number: its height in the top four bits, and below them its highest
 * page or, at height zero, its only element. So the empty array is 0.
 */
public final class PageArray {
  private static final int BITS = 10;
  private static final int FANOUT = 1 << BITS;
  private static final int MAX_HEIGHT = 7;
  private static final int HEIGHT_SHIFT = 60;
  private static final byte[] EMPTY = new byte[Pages.SIZE];

  private PageArray() {}

  /** Takes the elements in order. */
  public interface Visitor {
    void element(long index, long value);
  }

  public static long get(Pages pages, long array, long index) {
    long at = index > lastIndex(height(array)) ? 0 : top(array);
    for (int level = height(array); level > 0 && at != 0; level--) {
      at = Bytes.getLong(pages.read(at), offset(index, level));
    }
    return at;
  }

  /** Sets an element, and returns the number by which the array is known from now on. */
  public static long set(WritablePages pages, long array, long index, long value) {
    int height = height(array);
    long top = top(array);
    for (; index > lastIndex(height); height++) {
      if (top != 0) {
        long above = pages.allocate();
        Bytes.putLong(pages.write(above), 0, top);
        top = above;
      }
    }
    top = set(pages, top, height, index, value);
    return top == 0 ? 0 : (long) height << HEIGHT_SHIFT | top;
  }

  private static long set(WritablePages pages, long node, int level, long index, long value) {
    if (level == 0 || (node == 0 && value == 0)) {
      return value;
    }
    long id = node == 0 ? pages.allocate() : node;
    long old = Bytes.getLong(pages.read(id), offset(index, level));
    long now = set(pages, old, level - 1, index, value);
    if (now != old) {
      byte[] page = pages.write(id);
      Bytes.putLong(page, offset(index, level), now);
      if (now == 0 && Arrays.equals(page, EMPTY)) {
        pages.free(id);
        return 0;
      }
    }
    return id;
  }

  /** Returns the first index with an element that a walk from {@code from} meets, or -1. */
  static long seek(Pages pages, long array, long from, boolean reverse) {
    long last = lastIndex(height(array));
    if (from < 0 || (from > last && !reverse)) {
      return -1;
    }
    return seek(pages, top(array), height(array), Math.min(from, last), reverse);
  }

  private static long seek(Pages pages, long node, int level, long from, boolean reverse) {
    if (node == 0 || level == 0) {
      return node == 0 ? -1 : 0;
    }
    byte[] page = pages.read(node);
    long within = from & lastIndex(level - 1);
    int step = reverse ? -1 : 1;
    for (int slot = (int) (from >>> shift(level)); slot >= 0 && slot < slots(level); slot += step) {
      long found = seek(pages, Bytes.getLong(page, slot * Long.BYTES), level - 1, within, reverse);
      if (found >= 0) {
        return (long) slot << shift(level) | found;
      }
      within = reverse ? lastIndex(level - 1) : 0;
    }
    return -1;
  }

  /** Shows the array's own pages to the inspector, and its elements to the visitor. */
  public static void inspect(Pages pages, long array, Inspector inspector, Visitor visitor) {
    inspect(pages, top(array), height(array), 0, inspector, visitor);
  }

  private static void inspect(
      Pages pages, long node, int level, long first, Inspector inspector, Visitor visitor) {
    if (node != 0 && level == 0) {
      visitor.element(first, node);
    } else if (node != 0) {
      inspector.page(
          node,
          () -> {
            byte[] page = pages.read(node);
            for (int slot = 0; slot < slots(level); slot++) {
              long child = Bytes.getLong(page, slot * Long.BYTES);
              inspect(
                  pages, child, level - 1, first | (long) slot << shift(level), inspector, visitor);
            }
          });
    }
  }

  /** Returns a page's entries, or none unless it could be a page of an array of these page ids. */
  public static long[] idsIn(byte[] page, BitSet ids) {
    long[] entries =
        IntStream.range(0, FANOUT)
            .mapToLong(slot -> Bytes.getLong(page, slot * Long.BYTES))
            .filter(entry -> entry != 0)
            .toArray();
    return Arrays.stream(entries).allMatch(id -> id > 0 && id < ids.length() && ids.get((int) id))
        ? entries
        : new long[0];
  }

  private static int height(long array) {
    return (int) (array >>> HEIGHT_SHIFT) & MAX_HEIGHT;
  }

  /** Returns the highest page of an array. */
  public static long top(long array) {
    return array & ((1L << HEIGHT_SHIFT) - 1);
  }

  private static long lastIndex(int height) {
    return height == MAX_HEIGHT ? Long.MAX_VALUE : (1L << (BITS * height)) - 1;
  }

  private static int shift(int level) {
    return BITS * (level - 1);
  }

  private static int slots(int level) {
    return (int) (lastIndex(level) >>> shift(level)) + 1;
  }

  private static int offset(long index, int level) {
    return ((int) (index >>> shift(level)) & (FANOUT - 1)) * Long.BYTES;
  }
}
