package dev.troth.internal.table;

import dev.troth.internal.io.Bytes;
import dev.troth.internal.page.Pages;
import dev.troth.internal.page.WritablePages;
import java.nio.ByteBuffer;

/**
 * A value that is too long for a leaf. Its bytes fill whole pages, under as many levels of index
 * pages as their number needs, and an index page is an array of page ids.
 *
 * @param top the only page of bytes, or the highest index page
 */
record LargeValue(int length, long top) {
  private static final int FANOUT = Pages.SIZE / Long.BYTES;
  private static final int REFERENCE = 2 * Long.BYTES;

  /** Takes each page of a value, an index page after those below it. */
  interface Visitor {
    /** For a page of bytes, {@code offset} is where it lies in the value; for an index, -1. */
    void page(long id, int offset);
  }

  /** Stores a value. The caller holds no page, since this lets go of them. */
  static LargeValue write(WritablePages pages, byte[] value) {
    return new LargeValue(value.length, write(pages, value, 0, reach(value.length)));
  }

  private static long write(WritablePages pages, byte[] value, int offset, long reach) {
    byte[] source = value;
    int start = offset;
    if (reach > Pages.SIZE) {
      source = new byte[Pages.SIZE];
      start = 0;
      long step = reach / FANOUT;
      for (int i = 0; i < FANOUT && offset + i * step < value.length; i++) {
        Bytes.putLong(source, i * Long.BYTES, write(pages, value, (int) (offset + i * step), step));
      }
    }
    long id = pages.allocate();
    System.arraycopy(
        source, start, pages.write(id), 0, Math.min(Pages.SIZE, source.length - start));
    pages.letGo();
    return id;
  }

  /** Parses the reference in a cell of page {@code leaf}. */
  static LargeValue parse(byte[] reference, Pages pages, long leaf) {
    long length = reference.length == REFERENCE ? Bytes.getLong(reference, 0) : -1;
    if (length <= 0 || length > Math.min(Tree.MAX_VALUE_BYTES, pages.mostPages() * Pages.SIZE)) {
      throw pages.damaged(leaf, "has a malformed reference to a large value");
    }
    return new LargeValue((int) length, Bytes.getLong(reference, Long.BYTES));
  }

  byte[] reference() {
    return ByteBuffer.allocate(REFERENCE).putLong(length).putLong(top).array();
  }

  byte[] read(Pages pages) {
    byte[] value = new byte[length];
    visit(
        pages,
        (id, offset) -> {
          if (offset >= 0) {
            System.arraycopy(
                pages.read(id), 0, value, offset, Math.min(Pages.SIZE, length - offset));
          }
        });
    return value;
  }

  void free(WritablePages pages) {
    visit(pages, (id, offset) -> pages.free(id));
  }

  void visit(Pages pages, Visitor visitor) {
    visit(pages, top, 0, reach(length), visitor);
  }

  private void visit(Pages pages, long id, int offset, long reach, Visitor visitor) {
    if (reach == Pages.SIZE) {
      visitor.page(id, offset);
      return;
    }
    byte[] index = pages.read(id);
    long step = reach / FANOUT;
    for (int i = 0; i < FANOUT && offset + i * step < length; i++) {
      visit(pages, Bytes.getLong(index, i * Long.BYTES), (int) (offset + i * step), step, visitor);
    }
    visitor.page(id, -1);
  }

  /** Returns how many bytes the top page of a value of this length can lead to. */
  private static long reach(int length) {
    long reach = Pages.SIZE;
    while (reach < length) {
      reach *= FANOUT;
    }
    return reach;
  }
}
