package dev.troth.internal.table.kind;

import dev.troth.internal.io.Bytes;
import dev.troth.spi.AccessMethod;
import dev.troth.spi.Pages;
import dev.troth.spi.WritablePages;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** A page of numbered records: cells in the order in which they were added, some of them dead. */
final class RecordPage {
  private static final int USED = 0;
  private static final int LIVE = 2;
  private static final int CELLS = 4;

  /** The record's id, or zero if it is dead, and then the value's length. */
  private static final int CELL_HEADER = Long.BYTES + Short.BYTES;

  @SuppressWarnings("UnnecessaryLambda") // The cache remembers a test by its identity.
  private static final Predicate<byte[]> LAYOUT = page -> new RecordPage(0, page).isWellFormed();

  final long id;
  private final byte[] page;

  private RecordPage(long id, byte[] page) {
    this.id = id;
    this.page = page;
  }

  static RecordPage read(Pages pages, long id) {
    return new RecordPage(id, pages.read(id, LAYOUT));
  }

  /** Returns the records of a page, or none unless it is a page of records. */
  static List<Map.Entry<byte[], byte[]>> recordsIn(byte[] page) {
    RecordPage records = new RecordPage(0, page);
    return records.isWellFormed()
        ? Arrays.stream(records.liveCells())
            .mapToObj(
                cell -> Map.entry(NumberedRecords.key(records.record(cell)), records.value(cell)))
            .toList()
        : List.of();
  }

  /** Reads the page of a location, and verifies that the record is there. */
  static RecordPage holding(Pages pages, long location, long record) {
    RecordPage found = read(pages, pageOf(location));
    int cell = cellOf(location);
    if (cell + CELL_HEADER > Pages.SIZE
        || found.record(cell) != record
        || found.after(cell) > Pages.SIZE) {
      throw pages.damaged(found.id, "lacks the record " + record);
    }
    return found;
  }

  static long pageOf(long location) {
    return location >>> Short.SIZE;
  }

  static int cellOf(long location) {
    return (char) location;
  }

  long location(int cell) {
    return id << Short.SIZE | cell;
  }

  RecordPage writable(WritablePages pages) {
    return new RecordPage(id, pages.write(id));
  }

  long record(int cell) {
    return Bytes.getLong(page, cell);
  }

  byte[] value(int cell) {
    return Arrays.copyOfRange(page, cell + CELL_HEADER, after(cell));
  }

  int[] liveCells() {
    return IntStream.iterate(CELLS, cell -> cell < end(), this::after)
        .filter(cell -> record(cell) != 0)
        .toArray();
  }

  /** Returns the room that the live cells take. */
  int live() {
    return Bytes.getU16(page, LIVE);
  }

  boolean hasRoomFor(byte[] value) {
    return end() + CELL_HEADER + value.length <= Pages.SIZE;
  }

  /** Adds a record, and returns its location. */
  long add(long record, byte[] value) {
    int cell = end();
    Bytes.putLong(page, cell, record);
    Bytes.putU16(page, cell + Long.BYTES, value.length);
    overwrite(cell, value);
    Bytes.putU16(page, USED, after(cell) - CELLS);
    Bytes.putU16(page, LIVE, live() + after(cell) - cell);
    return location(cell);
  }

  /** Replaces a value by one of the same length. */
  void overwrite(int cell, byte[] value) {
    System.arraycopy(value, 0, page, cell + CELL_HEADER, value.length);
  }

  void kill(int cell) {
    Bytes.putLong(page, cell, 0);
    Bytes.putU16(page, LIVE, live() - (after(cell) - cell));
  }

  private boolean isWellFormed() {
    int live = 0;
    int cell = CELLS;
    for (; cell + CELL_HEADER <= Math.min(end(), Pages.SIZE); cell = after(cell)) {
      if (record(cell) < 0 || after(cell) - cell > CELL_HEADER + AccessMethod.MAX_RECORD_BYTES) {
        return false;
      }
      live += record(cell) == 0 ? 0 : after(cell) - cell;
    }
    return cell == end() && cell <= Pages.SIZE && live == live();
  }

  private int end() {
    return CELLS + Bytes.getU16(page, USED);
  }

  private int after(int cell) {
    return cell + CELL_HEADER + Bytes.getU16(page, cell + Long.BYTES);
  }
}
