package dev.troth.internal.table.kind;

import dev.troth.internal.io.Bytes;
import dev.troth.internal.io.Tidying;
import dev.troth.spi.AccessMethod;
import dev.troth.spi.WritablePages;
import org.jspecify.annotations.Nullable;

/**
 * One change of a table of numbered records.
 *
 * <p>Records are added to one <em>open</em> page. Any other that falls below about half full has
 * its records moved there and is freed, so space is reused with no search for holes.
 */
final class RecordWriter {
  /** What is left of a sparse page fits into an empty one together with the longest record. */
  private static final int SPARSE = AccessMethod.MAX_RECORD_BYTES;

  private final WritablePages pages;
  private final byte[] root;

  RecordWriter(WritablePages pages, long root) {
    this.pages = pages;
    this.root = pages.write(root);
  }

  /** Sets a value, or removes it if it is null, and returns the old one. */
  byte @Nullable [] set(long record, byte @Nullable [] value) {
    long location = locate(record);
    byte[] old = null;
    if (location != 0) {
      RecordPage page = RecordPage.holding(pages, location, record).writable(pages);
      int cell = RecordPage.cellOf(location);
      old = page.value(cell);
      if (value != null && value.length == old.length) {
        page.overwrite(cell, value);
        return old;
      }
      page.kill(cell);
      place(record, 0);
      if (page.id != open() || page.live() == 0) {
        vacateIfSparse(page);
      }
    }
    if (value != null) {
      add(record, value);
    }
    long records = Bytes.getLong(root, NumberedRecords.RECORDS);
    Bytes.putLong(
        root, NumberedRecords.RECORDS, records + (value == null ? 0 : 1) - (old == null ? 0 : 1));
    return old;
  }

  private void add(long record, byte[] value) {
    RecordPage page =
        open() == 0 ? null : Tidying.unlessDamaged(() -> RecordPage.read(pages, open()));
    RecordPage full = null;
    if (page == null || !page.hasRoomFor(value)) {
      full = page;
      page = RecordPage.read(pages, pages.allocate());
      Bytes.putLong(root, NumberedRecords.OPEN, page.id);
    }
    place(record, page.writable(pages).add(record, value));
    if (full != null) {
      vacateIfSparse(full);
    }
  }

  private void vacateIfSparse(RecordPage page) {
    int[] cells = page.live() < SPARSE ? Tidying.unlessDamaged(() -> movable(page)) : null;
    if (cells == null) {
      return;
    }
    if (page.id == open()) {
      Bytes.putLong(root, NumberedRecords.OPEN, 0);
    }
    for (int cell : cells) {
      add(page.record(cell), page.value(cell));
    }
    pages.free(page.id);
  }

  /** Lists the live cells, having read each page of the directory that moving them will change. */
  private int[] movable(RecordPage page) {
    int[] cells = page.liveCells();
    for (int cell : cells) {
      NumberedRecords.verifyListed(pages, directory(), page, cell);
    }
    return cells;
  }

  private long locate(long record) {
    return PageArray.get(pages, directory(), record);
  }

  private void place(long record, long location) {
    Bytes.putLong(
        root, NumberedRecords.DIRECTORY, PageArray.set(pages, directory(), record, location));
  }

  private long directory() {
    return Bytes.getLong(root, NumberedRecords.DIRECTORY);
  }

  private long open() {
    return Bytes.getLong(root, NumberedRecords.OPEN);
  }
}
