package dev.troth.internal.txn;

import dev.troth.TableDefinition;
import dev.troth.internal.io.KeySpan;
import dev.troth.internal.table.TableReader;
import dev.troth.internal.txn.writes.Gaps;
import dev.troth.internal.txn.writes.TableWrites;
import dev.troth.internal.txn.writes.WriteSet;
import dev.troth.spi.Scan;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Finds the keys that a transaction's scans of one table should look at. It remembers where they
 * have met only removed records, so that to remove the first record again and again takes no longer
 * each time.
 */
final class TxnScans {
  private final Txn txn;
  private final TableDefinition table;

  /**
   * Where a scan goes on.
   *
   * @param written the first written key that it would meet, removed or not
   * @param stored the span in which it should look for committed keys, if any
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared or changed.
  private record Start(byte @Nullable [] written, @Nullable KeySpan stored) {}

  TxnScans(Txn txn, TableDefinition table) {
    this.txn = txn;
    this.table = table;
  }

  /** Returns the first key that a scan would meet, which may turn out to be removed. */
  byte @Nullable [] firstKey(KeySpan span, boolean reverse) {
    Start start = txn.whileUsable(() -> start(span, reverse));
    KeySpan rest = start.stored;
    if (rest == null) {
      return start.written;
    }
    byte[] stored =
        txn.engine()
            .tables
            .read(
                catalog -> {
                  TableReader reader = catalog.table(table);
                  Scan scan = reader == null || rest.isEmpty() ? null : reader.scan(rest, reverse);
                  return scan != null && scan.next() ? scan.key() : null;
                });
    txn.ensureActive();
    return KeySpan.earlier(start.written, stored, reverse);
  }

  byte @Nullable [] firstWrittenKey(KeySpan span) {
    return txn.whileUsable(() -> start(span, false)).written;
  }

  /** A transaction's gap holds for its own writes and all below them, but not for a child's. */
  private Start start(KeySpan span, boolean reverse) {
    Overlay.verified(txn, table);
    KeySpan rest = span;
    byte[] first = null;
    for (Txn at = txn; at != null; at = at.parent()) {
      Gaps gaps = at.writes().gaps(table.name());
      rest =
          gaps == null ? rest : gaps.skip(rest, reverse, txn.engine().tables.version(table.name()));
      TableWrites writes = at.writes().table(table.name());
      if (writes != null) {
        first = KeySpan.earlier(first, writes.firstKey(rest, reverse), reverse);
        if (writes.dropsOld()) {
          return new Start(first, null);
        }
      }
    }
    return new Start(first, rest);
  }

  /** Returns the place from which a scan with no order should begin. Needs the family's mutex. */
  static long firstPlace(Txn txn, String table) {
    for (Txn at = txn; at != null; at = at.parent()) {
      Gaps gaps = at.writes().gaps(table);
      long place =
          gaps == null ? Gaps.UNKNOWN : gaps.firstPlace(txn.engine().tables.version(table));
      if (place != Gaps.UNKNOWN) {
        return place;
      }
    }
    return 0;
  }

  /** Returns the version of the writes, to be asked before a scan takes a step. */
  long version() {
    return txn.whileUsable(() -> txn.writes().version());
  }

  void rememberGap(long version, KeySpan gap) {
    remember(version, writes -> writes.gapsToChange(table.name()).add(gap));
  }

  void rememberFirstPlace(long version, long place) {
    remember(version, writes -> writes.setFirstPlace(table.name(), place));
  }

  /** Notes what a scan has found, unless the transaction has written since that version. */
  private void remember(long version, Consumer<WriteSet> finding) {
    txn.runWhileUsable(
        () -> {
          if (txn.writes().version() == version) {
            txn.change(() -> finding.accept(txn.writes()));
          }
        });
  }
}
