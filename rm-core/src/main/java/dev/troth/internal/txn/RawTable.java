package dev.troth.internal.txn;

import static java.util.Objects.requireNonNull;

import dev.troth.InvalidArgumentException;
import dev.troth.Range;
import dev.troth.Snapshot;
import dev.troth.TableDefinition;
import dev.troth.TableSpec;
import dev.troth.internal.io.KeySpan;
import dev.troth.internal.table.Content;
import dev.troth.internal.table.Digests;
import dev.troth.internal.table.TableReader;
import dev.troth.internal.table.kind.Sum;
import dev.troth.spi.Scan;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A table of a snapshot as encoded records and their hashes, for synchronisation. */
public final class RawTable {
  private final StoreSnapshot snapshot;
  private final @Nullable TableReader table;

  /** Takes keys in order, each with its record's hash, and returns whether it wants more. */
  public interface Visitor {
    boolean visit(byte[] key, byte[] hash);
  }

  /** Reads a table, which need not exist, and refuses a definition that contradicts it. */
  public RawTable(Snapshot snapshot, TableDefinition definition) {
    if (!(snapshot instanceof StoreSnapshot own)) {
      throw new InvalidArgumentException(
          "The store must be one that Store.open or Store.inMemory gave");
    }
    this.snapshot = own;
    this.table = own.reader(definition);
  }

  /** Returns the encoded keys of a range. */
  public static <K> KeySpan span(TableSpec<K, ?> spec, Range<K> range) {
    return Coding.span(spec, range);
  }

  public boolean isOrdered() {
    return table == null || table.isOrdered();
  }

  public Sum sum(KeySpan span) {
    return snapshot.read(() -> table == null ? new Sum() : Digests.sum(table, span));
  }

  /** See {@link Digests#keysAt}. */
  public List<byte[]> keysAt(KeySpan span, long[] places) {
    return snapshot.read(() -> Digests.keysAt(requireNonNull(table), span, places));
  }

  /** Visits a span. A table with no order is scanned whole for it. */
  public void forEach(KeySpan span, Visitor visitor) {
    if (table == null) {
      return;
    }
    Scan scan = snapshot.read(() -> table.scan(isOrdered() ? span : KeySpan.ALL, false));
    while (snapshot.read(scan::next)) {
      byte[] key = snapshot.read(scan::key);
      if (span.contains(key)
          && !visitor.visit(key, snapshot.read(() -> Digests.hash(table, key, scan.value())))) {
        return;
      }
    }
  }

  /** Returns a value, or null. */
  public @Nullable Content value(byte[] key) {
    return snapshot.content(table, key);
  }
}
