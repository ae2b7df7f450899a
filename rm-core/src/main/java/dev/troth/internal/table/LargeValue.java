package dev.troth.internal.table;

import dev.troth.internal.io.Bytes;
import dev.troth.internal.page.PageView;
import dev.troth.internal.page.Pager;
import dev.troth.internal.table.kind.PageArray;
import dev.troth.spi.Inspector;
import dev.troth.spi.Pages;
import java.nio.ByteBuffer;

/**
 * A value in pages of its own, which an access method knows only by a reference.
 *
 * <p>A reference is told from a value by its length and a magic number. A user's value that looks
 * like one is stored as a large value, so the two are never confused.
 *
 * @param array the {@link PageArray} of its pages
 */
public record LargeValue(long length, long array) {
  public static final LargeValue EMPTY = new LargeValue(0, 0);

  private static final long MAGIC = 0xF5_54_72_6F_74_68_FE_C1L;
  private static final int REFERENCE = 3 * Long.BYTES;

  /** Tests the first so many bytes of a cell. */
  static boolean isReference(byte[] cell, int length) {
    return length == REFERENCE && Bytes.getLong(cell, 0) == MAGIC;
  }

  /** Parses a reference in the table of this root. */
  static LargeValue parse(byte[] reference, PageView pages, long root) {
    long length = Bytes.getLong(reference, Long.BYTES);
    if (length <= 0 || length > pages.mostPages() * Pages.SIZE) {
      throw pages.damaged(root, "leads to a malformed reference to a large value");
    }
    return new LargeValue(length, Bytes.getLong(reference, 2 * Long.BYTES));
  }

  byte[] reference() {
    return ByteBuffer.allocate(REFERENCE).putLong(MAGIC).putLong(length).putLong(array).array();
  }

  /**
   * Writes a range that begins at or before the end, reading {@code bytes} once and in order. The
   * caller holds no page, since this lets go of them.
   */
  public LargeValue write(Pager pages, long offset, Content bytes) {
    long grown = array;
    for (long done = 0; done < bytes.length(); ) {
      long position = offset + done;
      int start = (int) (position % Pages.SIZE);
      int count = (int) Math.min(Pages.SIZE - start, bytes.length() - done);
      long id;
      if (position - start < length) {
        id = pageAt(pages, position);
      } else {
        id = pages.allocate();
        grown = PageArray.set(pages, grown, position / Pages.SIZE, id);
      }
      bytes.read(done, pages.write(id), start, count);
      pages.letGo();
      done += count;
    }
    return new LargeValue(Math.max(length, offset + bytes.length()), grown);
  }

  /** Returns the bytes as these pages hold them. */
  public Content in(Pages pages) {
    return new Content() {
      @Override
      public long length() {
        return length;
      }

      @Override
      public void read(long position, byte[] into, int offset, int count) {
        for (int done = 0; done < count; ) {
          int start = (int) ((position + done) % Pages.SIZE);
          int part = Math.min(Pages.SIZE - start, count - done);
          System.arraycopy(
              pages.read(pageAt(pages, position + done)), start, into, offset + done, part);
          done += part;
        }
      }
    };
  }

  /** Shows each page to the inspector. */
  void inspect(Pages pages, Inspector inspector) {
    PageArray.inspect(pages, array, inspector, (index, id) -> inspector.page(id, () -> {}));
  }

  /** Verifies that no page is missing. */
  void verifyComplete(Pages pages) {
    for (long position = 0; position < length; position += Pages.SIZE) {
      pageAt(pages, position);
    }
  }

  private long pageAt(Pages pages, long position) {
    long id = PageArray.get(pages, array, position / Pages.SIZE);
    if (id == 0) {
      throw pages.damaged(
          PageArray.top(array), "leads to a large value that has no page at offset " + position);
    }
    return id;
  }
}
