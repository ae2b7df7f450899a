package dev.troth.internal.table;

import static java.util.Objects.requireNonNull;

import dev.troth.InvalidArgumentException;
import dev.troth.internal.io.Require;
import dev.troth.internal.page.Pager;
import dev.troth.internal.table.kind.Sum;
import dev.troth.spi.AccessMethod;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Changes one table. It reads the content that it is given once and in order. What a transaction
 * would have been refused can come only from a damaged log, and throws {@link
 * InvalidArgumentException}.
 */
public final class TableEditor {
  public static final int MAX_KEY_BYTES = 2048;

  private final TableReader table;
  private final Pager pager;
  private final Garbage garbage;

  /**
   * The key of a large value that was written to since it was hashed. A run of writes costs one
   * hash.
   */
  private byte @Nullable [] unhashed;

  TableEditor(TableReader table, Pager pager, Garbage garbage) {
    this.table = table;
    this.pager = pager;
    this.garbage = garbage;
  }

  /** Reads the table with the changes so far. */
  public TableReader reader() {
    return table;
  }

  public void put(byte[] key, Content value) {
    finish();
    table.method.accept(Require.atMost(MAX_KEY_BYTES, key, "A key"), value.length());
    byte[] cell;
    if (table.hasDigests) {
      MessageDigest hash = RecordHash.begin(key);
      cell =
          join(store(RecordHash.feeding(hash, value), key.length + Sum.HASH_BYTES), hash.digest());
    } else {
      cell = store(value, key.length);
    }
    discard(table.method.put(pager, table.root, key, cell));
  }

  public void remove(byte[] key) {
    finish();
    discard(table.method.remove(pager, table.root, key));
  }

  /** Writes a range of a value that begins at or before its end. No value counts as empty. */
  public void write(byte[] key, long offset, Content bytes) {
    if (!Arrays.equals(key, unhashed)) {
      finish();
    }
    byte[] cell = table.cell(key);
    Content old = cell == null ? null : table.contentOf(cell);
    long length = old == null ? 0 : old.length();
    if (offset < 0 || offset > length) {
      throw new InvalidArgumentException(
          "A write begins at " + offset + " in a value of " + length + " bytes");
    }
    LargeValue large = table.large(cell);
    if (large == null) {
      put(key, Extents.NONE.with(offset, bytes).over(old));
      return;
    }
    byte[] reference = large.write(pager, offset, bytes).reference();
    unhashed = table.hasDigests ? key : null;
    replace(key, table.hasDigests ? join(reference, new byte[Sum.HASH_BYTES]) : reference);
  }

  /** Completes the changes so far. */
  void finish() {
    byte[] key = unhashed;
    if (key != null) {
      unhashed = null;
      LargeValue large = requireNonNull(table.large(table.cell(key)));
      replace(key, join(large.reference(), RecordHash.of(key, large.in(pager))));
    }
  }

  /** Returns the value itself if it fits beside so many other bytes, and otherwise a reference. */
  private byte[] store(Content value, int beside) {
    Content apart = value;
    if (value.length() <= AccessMethod.MAX_RECORD_BYTES - beside) {
      byte[] bytes = value.peek();
      if (!LargeValue.isReference(bytes, bytes.length)) {
        return bytes;
      }
      apart = Content.of(bytes);
    }
    return LargeValue.EMPTY.write(pager, 0, apart).reference();
  }

  /** Sets a cell that refers to the same large value as the old one. */
  private void replace(byte[] key, byte[] cell) {
    table.method.put(pager, table.root, key, cell);
    pager.letGo();
  }

  private void discard(byte @Nullable [] cell) {
    if (cell != null && table.isLarge(cell)) {
      garbage.add(table, cell);
    }
    pager.letGo();
  }

  private static byte[] join(byte[] first, byte[] second) {
    return ByteBuffer.allocate(first.length + second.length).put(first).put(second).array();
  }
}
