package dev.troth.internal.txn;

import static java.util.Objects.requireNonNull;

import dev.troth.TableDefinition;
import dev.troth.internal.table.Content;
import dev.troth.internal.table.Pinned;
import dev.troth.internal.table.TableReader;
import dev.troth.internal.table.Tables;
import dev.troth.internal.txn.writes.Edits;
import dev.troth.internal.txn.writes.Step;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The encoded records of one table, as a transaction sees them. The caller has taken the locks.
 *
 * <p>Committed data is read outside the family's mutex where it can be, so that relatives work in
 * parallel. Another thread may roll the transaction back meanwhile, so each such read is followed
 * by a check.
 */
final class TxnReads {
  private final Txn txn;
  private final TableDefinition table;
  private final Tables committed;

  TxnReads(Txn txn, TableDefinition table) {
    this.txn = txn;
    this.table = table;
    this.committed = txn.engine().tables;
  }

  /** Returns a value that the caller may keep. */
  byte @Nullable [] get(byte[] key) {
    return read(key, Content::toArray);
  }

  /** Returns what {@code reader} makes of a value, or null if there is none. */
  <T> @Nullable T read(byte[] key, Function<Content, T> reader) {
    Edits edits = inOverlay(overlay -> overlay.edits(key));
    try (Pinned base = base(key, edits)) {
      if (edits != null) {
        return txn.whileUsable(
            () -> {
              Content value = edits.applyTo(base);
              return value == null ? null : reader.apply(value);
            });
      }
      T result = base == null ? null : reader.apply(base.content());
      txn.ensureActive();
      return result;
    }
  }

  /** Returns a value as it is now, which the caller must close, or null if there is none. */
  @Nullable HeldValue hold(byte[] key) {
    Edits edits = inOverlay(overlay -> overlay.edits(key));
    Pinned base = base(key, edits);
    if (edits == null && (base == null || base.snapshot() == null)) {
      txn.ensureActive();
      return base == null ? null : new HeldValue(txn, base.content(), null);
    }
    try {
      return txn.whileUsable(
          () -> {
            // Edits that need the committed value never remove it, so no pin is lost here.
            Content value = edits == null ? requireNonNull(base).content() : edits.applyTo(base);
            return value == null
                ? null
                : new HeldValue(txn, value, base == null ? null : base.snapshot());
          });
    } catch (RuntimeException | Error e) {
      if (base != null) {
        base.close();
      }
      throw e;
    }
  }

  /** Returns the committed value if the edits build on it. */
  @Nullable Pinned base(byte[] key, @Nullable Edits edits) {
    return edits == null || edits.needCommitted() ? committed.open(table, key) : null;
  }

  /** Returns a value's length, or {@link Step#ABSENT}. */
  long length(byte[] key) {
    long own = inOverlay(overlay -> overlay.length(key, () -> Long.MIN_VALUE));
    return own == Long.MIN_VALUE ? committedLength(key) : own;
  }

  long committedLength(byte[] key) {
    return inCommitted(reader -> reader == null ? Step.ABSENT : reader.length(key));
  }

  <T extends @Nullable Object> T inOverlay(Function<Overlay, T> reader) {
    return txn.whileUsable(() -> reader.apply(Overlay.verified(txn, table)));
  }

  <T extends @Nullable Object> T inCommitted(Function<@Nullable TableReader, T> reader) {
    T result = committed.read(catalog -> reader.apply(catalog.table(table)));
    txn.ensureActive();
    return result;
  }
}
