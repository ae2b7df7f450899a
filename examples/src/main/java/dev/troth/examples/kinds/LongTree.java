package dev.troth.examples.kinds;

import dev.troth.InvalidArgumentException;
import dev.troth.spi.AccessMethod;
import dev.troth.spi.Inspector;
import dev.troth.spi.Pages;
import dev.troth.spi.Scan;
import dev.troth.spi.WritablePages;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A kind of table for keys and values of eight bytes each: a B+tree of plain arrays. It knows
 * nothing of transactions, locks, the log or recovery.
 *
 * <p>A page is three numbers and then sorted pairs. In an inner page a pair is a child and the
 * lowest key that belongs in it, except that the first child also takes all lower keys. A page is
 * freed when it is empty, and never merged.
 */
public final class LongTree implements AccessMethod {
  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);

  private static final int LEVEL = 0;
  private static final int COUNT = 8;
  private static final int RECORDS = 16;
  private static final int PAIRS = 24;
  private static final int PAIR = 16;
  private static final int CAPACITY = (Pages.SIZE - PAIRS) / PAIR;

  @Override
  public String name() {
    return "example.long-tree";
  }

  @Override
  public boolean isOrdered() {
    return true;
  }

  @Override
  public void accept(byte[] key, long valueLength) {
    if (key.length != Long.BYTES || valueLength != Long.BYTES) {
      throw new InvalidArgumentException("A LongTree's keys and values have 8 bytes each");
    }
  }

  @Override
  public long create(WritablePages pages) {
    return pages.allocate();
  }

  @Override
  public long size(Pages pages, long root) {
    return at(pages.read(root), RECORDS);
  }

  @Override
  public byte @Nullable [] get(Pages pages, long root, byte[] key) {
    if (key.length != Long.BYTES) {
      return null;
    }
    long wanted = at(key, 0);
    byte[] page = pages.read(root);
    while (at(page, LEVEL) > 0) {
      page = pages.read(value(page, floor(page, wanted)));
    }
    int index = floor(page, wanted);
    return index >= 0 && key(page, index) == wanted ? bytes(value(page, index)) : null;
  }

  @Override
  public byte @Nullable [] put(WritablePages pages, long root, byte[] key, byte[] value) {
    byte[] old = get(pages, root, key);
    byte[] page = pages.write(root);
    set(page, RECORDS, at(page, RECORDS) + (old == null ? 1 : 0));
    if (count(page) == CAPACITY) {
      // The root must stay where it is, so its content moves down.
      long child = pages.allocate();
      System.arraycopy(page, 0, pages.write(child), 0, Pages.SIZE);
      set(page, LEVEL, at(page, LEVEL) + 1);
      set(page, COUNT, 0);
      insert(page, 0, 0, child);
    }
    putBelow(pages, root, at(key, 0), at(value, 0));
    return old;
  }

  /** Splits full pages on the way down, so that a parent always has room. */
  private static void putBelow(WritablePages pages, long id, long key, long value) {
    byte[] page = pages.read(id);
    int index = floor(page, key);
    if (at(page, LEVEL) == 0) {
      if (index >= 0 && key(page, index) == key) {
        set(pages.write(id), offset(index) + Long.BYTES, value);
      } else {
        insert(pages.write(id), index + 1, key, value);
      }
      return;
    }
    long child = value(page, index);
    if (count(pages.read(child)) == CAPACITY) {
      long sibling = pages.allocate();
      byte[] left = pages.write(child);
      byte[] right = pages.write(sibling);
      int half = CAPACITY / 2;
      System.arraycopy(left, offset(half), right, PAIRS, (CAPACITY - half) * PAIR);
      set(right, LEVEL, at(left, LEVEL));
      set(right, COUNT, CAPACITY - half);
      set(left, COUNT, half);
      insert(pages.write(id), index + 1, key(right, 0), sibling);
      child = Long.compareUnsigned(key, key(right, 0)) < 0 ? child : sibling;
    }
    putBelow(pages, child, key, value);
  }

  @Override
  public byte @Nullable [] remove(WritablePages pages, long root, byte[] key) {
    byte[] old = get(pages, root, key);
    if (old != null) {
      boolean empty = removeBelow(pages, root, at(key, 0));
      byte[] page = pages.write(root);
      set(page, RECORDS, at(page, RECORDS) - 1);
      set(page, LEVEL, empty ? 0 : at(page, LEVEL));
    }
    return old;
  }

  /** Returns whether the page is empty now. */
  private static boolean removeBelow(WritablePages pages, long id, long key) {
    byte[] page = pages.read(id);
    int index = floor(page, key);
    if (at(page, LEVEL) > 0) {
      if (!removeBelow(pages, value(page, index), key)) {
        return false;
      }
      pages.free(value(page, index));
    }
    page = pages.write(id);
    System.arraycopy(
        page, offset(index + 1), page, offset(index), (count(page) - index - 1) * PAIR);
    set(page, COUNT, count(page) - 1L);
    return count(page) == 0;
  }

  @Override
  public Scan scan(Pages pages, long root, byte[] from, byte @Nullable [] to, boolean reverse) {
    byte[] bound = reverse ? to : from;
    long start = bound == null ? -1 : at(Arrays.copyOf(bound, Long.BYTES), 0);
    Deque<Position> path = new ArrayDeque<>(List.of(new Position(pages.read(root), start)));
    return new Scan() {
      private Position leaf = path.getLast();
      private int index;

      @Override
      public boolean next() {
        while (!path.isEmpty()) {
          leaf = path.getLast();
          index = leaf.index;
          leaf.index += reverse ? -1 : 1;
          if (index < 0 || index >= count(leaf.page)) {
            path.removeLast();
          } else if (at(leaf.page, LEVEL) > 0) {
            path.add(new Position(pages.read(LongTree.value(leaf.page, index)), start));
          } else if (Arrays.compareUnsigned(key(), from) >= 0
              && (to == null || Arrays.compareUnsigned(key(), to) < 0)) {
            return true;
          } else if (Long.compareUnsigned(LongTree.key(leaf.page, index), start)
                  * (reverse ? -1 : 1)
              > 0) {
            path.clear(); // Past the start and outside the range, so past its end.
          }
        }
        return false;
      }

      @Override
      public byte[] key() {
        return bytes(LongTree.key(leaf.page, index));
      }

      @Override
      public byte[] value() {
        return bytes(LongTree.value(leaf.page, index));
      }
    };
  }

  /** The pair of a page that a scan takes next. */
  private static final class Position {
    final byte[] page;
    int index;

    Position(byte[] page, long start) {
      this.page = page;
      this.index = Math.max(0, floor(page, start));
    }
  }

  @Override
  public void inspect(Pages pages, long id, Inspector inspector) {
    inspector.page(
        id,
        () -> {
          byte[] page = pages.read(id);
          if (Long.compareUnsigned(at(page, COUNT), CAPACITY) > 0) {
            throw pages.damaged(id, "has more pairs than fit");
          }
          for (int i = 0; i < count(page); i++) {
            if (at(page, LEVEL) > 0) {
              inspect(pages, value(page, i), inspector);
            } else {
              inspector.record(bytes(key(page, i)), bytes(value(page, i)));
            }
          }
        });
  }

  /** Returns the index of the last key that is not above this one. Only a leaf may have none. */
  private static int floor(byte[] page, long key) {
    int low = at(page, LEVEL) > 0 ? 1 : 0;
    for (int high = count(page); low < high; ) {
      int middle = (low + high) >>> 1;
      if (Long.compareUnsigned(key(page, middle), key) <= 0) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low - 1;
  }

  private static void insert(byte[] page, int index, long key, long value) {
    System.arraycopy(page, offset(index), page, offset(index + 1), (count(page) - index) * PAIR);
    set(page, offset(index), key);
    set(page, offset(index) + Long.BYTES, value);
    set(page, COUNT, count(page) + 1L);
  }

  private static int count(byte[] page) {
    return (int) at(page, COUNT);
  }

  private static long key(byte[] page, int index) {
    return at(page, offset(index));
  }

  private static long value(byte[] page, int index) {
    return at(page, offset(index) + Long.BYTES);
  }

  private static int offset(int index) {
    return PAIRS + index * PAIR;
  }

  private static long at(byte[] bytes, int offset) {
    return (long) LONGS.get(bytes, offset);
  }

  private static void set(byte[] bytes, int offset, long value) {
    LONGS.set(bytes, offset, value);
  }

  private static byte[] bytes(long value) {
    return ByteBuffer.allocate(Long.BYTES).putLong(value).array();
  }
}
