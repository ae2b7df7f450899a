package dev.troth.internal.txn;

import dev.troth.TableDefinition;
import dev.troth.internal.io.KeySpan;
import dev.troth.internal.table.Content;
import dev.troth.internal.table.Digests;
import dev.troth.internal.table.Pinned;
import dev.troth.internal.table.RecordHash;
import dev.troth.internal.table.TableReader;
import dev.troth.internal.table.TableSnapshot;
import dev.troth.internal.table.Tables;
import dev.troth.internal.table.kind.Sum;
import dev.troth.internal.txn.writes.Correction;
import dev.troth.internal.txn.writes.Edits;
import dev.troth.internal.txn.writes.Step;
import dev.troth.internal.txn.writes.TableWrites;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The size and the digests of one table as a transaction sees it: those of the committed records,
 * corrected for each write set. The caller has locked what is summed.
 */
final class TxnTotals {
  private final Txn txn;
  private final TableDefinition table;
  private final TxnReads reads;

  TxnTotals(Txn txn, TableDefinition table, TxnReads reads) {
    this.txn = txn;
    this.table = table;
    this.reads = reads;
  }

  long size() {
    boolean hidden = reads.inOverlay(Overlay::hidesCommitted);
    long stored = hidden ? 0 : reads.inCommitted(reader -> reader == null ? 0 : reader.size());
    return correct(new Sum().addCount(stored), TableWrites.Total.SIZE, KeySpan.ALL, this::count)
        .count();
  }

  Sum sum(KeySpan span) {
    if (span.isEmpty()) {
      return reads.inOverlay(overlay -> new Sum());
    }
    boolean hidden = reads.inOverlay(Overlay::hidesCommitted);
    try (TableSnapshot snapshot = txn.engine().tables.snapshot()) {
      TableReader stored = hidden ? null : snapshot.catalog().table(table);
      Sum sum = stored == null ? new Sum() : Digests.sum(stored, span);
      return correct(sum, TableWrites.Total.DIGEST, span, this::hash);
    }
  }

  /** Says what a key counts for, with a step laid over an overlay or without one. */
  private interface Weight {
    Sum of(byte[] key, @Nullable Step above, Overlay below);
  }

  private Sum correct(Sum sum, TableWrites.Total total, KeySpan span, Weight weight) {
    Tables committed = txn.engine().tables;
    long version = committed.version(table.name());
    BooleanSupplier holds = () -> txn.holdsItsLocks() || committed.version(table.name()) == version;
    return reads.inOverlay(
        overlay -> {
          for (int i = 0; i < overlay.layers().size(); i++) {
            Overlay below = overlay.below(i);
            Correction.Measure measure =
                (key, last) -> weight.of(key, last, below).add(-1, weight.of(key, null, below));
            sum.add(1, overlay.layers().get(i).correction(total, span, measure, holds));
          }
          return sum;
        });
  }

  private Sum count(byte[] key, @Nullable Step above, Overlay below) {
    long length =
        above != null ? above.length() : below.length(key, () -> reads.committedLength(key));
    return new Sum().addCount(length == Step.ABSENT ? 0 : 1);
  }

  private Sum hash(byte[] key, @Nullable Step above, Overlay below) {
    Edits edits = below.edits(key, above);
    byte[] hash;
    if (edits == null) {
      hash = committedHash(key);
    } else {
      try (Pinned base = reads.base(key, edits)) {
        Content value = edits.applyTo(base);
        hash = value == null ? null : RecordHash.of(key, value);
      }
    }
    return hash == null ? new Sum() : new Sum().addRecord(1, hash);
  }

  private byte @Nullable [] committedHash(byte[] key) {
    try (TableSnapshot snapshot = txn.engine().tables.snapshot()) {
      TableReader stored = snapshot.catalog().table(table);
      return stored == null ? null : Digests.hash(stored, key);
    }
  }
}
