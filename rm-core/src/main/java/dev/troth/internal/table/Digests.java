package dev.troth.internal.table;

import dev.troth.internal.io.KeySpan;
import dev.troth.internal.table.kind.Sum;
import dev.troth.internal.table.kind.TreeSums;
import dev.troth.spi.Scan;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The hashes and sums of a table's records: stored if it has digests, and otherwise by scanning.
 */
public final class Digests {
  private Digests() {}

  /** Returns the hash of the record that a scan or a lookup has given. */
  public static byte[] hash(TableReader table, byte[] key, byte[] cell) {
    return table.hasDigests
        ? Arrays.copyOfRange(cell, cell.length - Sum.HASH_BYTES, cell.length)
        : RecordHash.of(key, table.contentOf(cell));
  }

  /** Returns a record's hash, or null if there is none. */
  public static byte @Nullable [] hash(TableReader table, byte[] key) {
    byte[] cell = table.cell(key);
    return cell == null ? null : hash(table, key, cell);
  }

  public static Sum sum(TableReader table, KeySpan span) {
    if (table.hasDigests) {
      return TreeSums.of(table.pages, table.root, span);
    }
    Sum sum = new Sum();
    for (Scan scan = table.scan(span, false); scan.next(); ) {
      sum.addRecord(1, hash(table, scan.key(), scan.value()));
    }
    return sum;
  }

  /** Returns the keys at these places in a span, which ascend and are counted from zero. */
  public static List<byte[]> keysAt(TableReader table, KeySpan span, long[] places) {
    List<byte[]> keys = new ArrayList<>();
    if (table.hasDigests) {
      long fromStart = TreeSums.from(table.pages, table.root, span.from()).count();
      for (long place : places) {
        keys.add(TreeSums.keyBelow(table.pages, table.root, fromStart - 1 - place));
      }
      return keys;
    }
    Scan scan = table.scan(span, false);
    long at = -1;
    for (long place : places) {
      while (at < place && scan.next()) {
        at++;
      }
      keys.add(scan.key());
    }
    return keys;
  }
}
