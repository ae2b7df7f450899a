package dev.troth.internal.table.kind;

import static java.util.Objects.requireNonNull;

import dev.troth.InvalidArgumentException;
import dev.troth.StoreDamagedException;
import dev.troth.internal.io.Bytes;
import dev.troth.spi.AccessMethod;
import dev.troth.spi.Inspector;
import dev.troth.spi.Pages;
import dev.troth.spi.Scan;
import dev.troth.spi.WritablePages;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Records under positive ids. A directory leads from an id straight to the record's page and
 * offset, so a lookup compares no keys. A key is the id as {@code Codec.LONG} encodes it.
 */
public final class NumberedRecords implements AccessMethod, Salvageable {
  public static final NumberedRecords KIND = new NumberedRecords();

  // The root page.
  static final int RECORDS = 0;
  static final int DIRECTORY = 8;
  static final int OPEN = 16;

  private NumberedRecords() {}

  /** Returns a key's id, which is not positive if no record can have that key. */
  public static long id(byte[] key) {
    return key.length == Long.BYTES ? Bytes.getLong(key, 0) ^ Long.MIN_VALUE : 0;
  }

  public static byte[] key(long id) {
    return Bytes.of(id ^ Long.MIN_VALUE);
  }

  @Override
  public String name() {
    return "records";
  }

  @Override
  public boolean isOrdered() {
    return true;
  }

  @Override
  public void accept(byte[] key, long valueLength) {
    if (id(key) <= 0) {
      throw new InvalidArgumentException("A record's id must be at least 1, but is " + id(key));
    }
  }

  @Override
  public long create(WritablePages pages) {
    return pages.allocate();
  }

  @Override
  public long size(Pages pages, long root) {
    return Bytes.getLong(pages.read(root), RECORDS);
  }

  @Override
  public byte @Nullable [] get(Pages pages, long root, byte[] key) {
    return id(key) <= 0 ? null : get(pages, directory(pages, root), id(key));
  }

  private static byte @Nullable [] get(Pages pages, long directory, long id) {
    long location = PageArray.get(pages, directory, id);
    return location == 0
        ? null
        : RecordPage.holding(pages, location, id).value(RecordPage.cellOf(location));
  }

  @Override
  public Scan scan(Pages pages, long root, byte[] from, byte @Nullable [] to, boolean reverse) {
    long directory = directory(pages, root);
    long below = highestBelow(from);
    long last = to == null ? Long.MAX_VALUE : highestBelow(to);
    return new Scan() {
      private long id;

      /** Past the highest id this overflows, and a negative one finds nothing. */
      private long ahead = reverse ? last : below + 1;

      @Override
      public boolean next() {
        id = PageArray.seek(pages, directory, ahead, reverse);
        ahead = id < 0 ? -1 : id + (reverse ? -1 : 1);
        return id > below && id <= last;
      }

      @Override
      public byte[] key() {
        return NumberedRecords.key(id);
      }

      @Override
      public byte[] value() {
        return requireNonNull(get(pages, directory, id));
      }
    };
  }

  /** Returns the highest id whose key sorts below these bytes, or zero. */
  private static long highestBelow(byte[] bound) {
    long id = id(Arrays.copyOf(bound, Long.BYTES));
    return id <= 0 ? 0 : bound.length > Long.BYTES ? id : id - 1;
  }

  @Override
  public byte @Nullable [] put(WritablePages pages, long root, byte[] key, byte[] value) {
    return new RecordWriter(pages, root).set(id(key), value);
  }

  @Override
  public byte @Nullable [] remove(WritablePages pages, long root, byte[] key) {
    return id(key) <= 0 ? null : new RecordWriter(pages, root).set(id(key), null);
  }

  @Override
  public void inspect(Pages pages, long root, Inspector inspector) {
    inspector.page(
        root,
        () -> {
          long directory = directory(pages, root);
          // Whether each page was sound. The directory leads to it once for each of its records.
          Map<Long, Boolean> shown = new HashMap<>();
          PageArray.inspect(
              pages,
              directory,
              inspector,
              (id, location) -> {
                if (shown.computeIfAbsent(
                    RecordPage.pageOf(location),
                    page ->
                        inspector.page(
                            page,
                            () ->
                                inspect(
                                    pages, directory, RecordPage.read(pages, page), inspector)))) {
                  RecordPage.holding(pages, location, id);
                } else if (inspector instanceof KeyInspector keys) {
                  keys.unreadable(RecordPage.pageOf(location), key(id));
                }
              });
          long open = Bytes.getLong(pages.read(root), OPEN);
          if ((open != 0 && !shown.containsKey(open)) || PageArray.get(pages, directory, 0) != 0) {
            throw pages.damaged(root, "refers to a page or a record that its table cannot have");
          }
        });
  }

  private static void inspect(Pages pages, long directory, RecordPage page, Inspector inspector) {
    for (int cell : page.liveCells()) {
      if (canLookUp(pages, directory, page.record(cell))) {
        verifyListed(pages, directory, page, cell);
      }
      inspector.record(key(page.record(cell)), page.value(cell));
    }
  }

  /** Damage to the directory is reported where the inspection meets it, and harms no record. */
  private static boolean canLookUp(Pages pages, long directory, long id) {
    try {
      PageArray.get(pages, directory, id);
      return true;
    } catch (StoreDamagedException e) {
      return false;
    }
  }

  @Override
  public List<Map.Entry<byte[], byte[]>> recordsIn(byte[] page) {
    return RecordPage.recordsIn(page);
  }

  static void verifyListed(Pages pages, long directory, RecordPage page, int cell) {
    if (PageArray.get(pages, directory, page.record(cell)) != page.location(cell)) {
      throw pages.damaged(
          page.id, "has the record " + page.record(cell) + ", which belongs elsewhere");
    }
  }

  private static long directory(Pages pages, long root) {
    return Bytes.getLong(pages.read(root), DIRECTORY);
  }
}
