package dev.troth.internal.txn;

import dev.troth.TableDefinition;
import dev.troth.internal.table.Definitions;
import dev.troth.internal.table.KeySpan;
import dev.troth.internal.table.Tables;
import dev.troth.internal.table.Tree;
import dev.troth.internal.table.TreeCursor;
import java.util.Map;
import java.util.NavigableMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The encoded records of one table, as a transaction sees and changes them. The caller has taken
 * the locks.
 *
 * <p>Committed data is read outside the family's mutex, so that relatives work in parallel. Another
 * thread may roll the transaction back meanwhile, so each such read is followed by a check.
 */
final class TxnRecords {
  private final Txn txn;
  private final TableDefinition table;
  private final Tables committed;

  /** What a change needs to find before it takes place. */
  enum Precondition {
    NONE,
    ABSENT,
    PRESENT
  }

  private enum Attempt {
    DONE,
    DECLINED,
    MUST_CREATE
  }

  TxnRecords(Txn txn, TableDefinition table) {
    this.txn = txn;
    this.table = table;
    this.committed = txn.engine().tables;
  }

  /** Refuses the definition if it contradicts the table's, and returns whether there is a table. */
  boolean verify() {
    return txn.whileUsable(this::tableExists);
  }

  /** Returns a value that the caller may keep. */
  byte @Nullable [] get(byte[] key) {
    byte[] written = inOverlay(overlay -> overlay.get(key));
    if (written != null) {
      return written == TableWrites.REMOVED ? null : written.clone();
    }
    byte[] value = committed.get(table, key);
    txn.ensureActive();
    return value;
  }

  /** Returns the first key that a scan would meet, which may turn out to be removed. */
  byte @Nullable [] firstKey(KeySpan span, boolean reverse) {
    byte[] written = inOverlay(overlay -> overlay.firstKey(span, reverse));
    if (inOverlay(Overlay::hidesCommitted)) {
      return written;
    }
    byte[] stored =
        readCommitted(
            tree -> {
              TreeCursor cursor = tree == null ? null : tree.cursor(span, reverse);
              return cursor != null && cursor.next() ? cursor.key() : null;
            });
    return Overlay.earlier(written, stored, reverse);
  }

  long size() {
    NavigableMap<byte[], byte[]> written = inOverlay(Overlay::flatten);
    boolean hidden = inOverlay(Overlay::hidesCommitted);
    long size = hidden ? 0 : readCommitted(tree -> tree == null ? 0 : tree.size());
    for (Map.Entry<byte[], byte[]> entry : written.entrySet()) {
      size += entry.getValue() == TableWrites.REMOVED ? 0 : 1;
      size -= !hidden && isCommitted(entry.getKey()) ? 1 : 0;
    }
    return size;
  }

  /** Writes a value or {@link TableWrites#REMOVED}, and returns whether the precondition held. */
  boolean write(byte[] key, byte[] value, Precondition precondition) {
    // Even a blind put reads its leaf now, unless all are in memory: damage is then refused here,
    // and
    // not met by the apply, and a wait for the disk holds up no other commit.
    boolean reads = precondition != Precondition.NONE || !committed.areInMemory();
    boolean isCommitted =
        reads && inOverlay(overlay -> overlay.get(key)) == null && isCommitted(key);
    Attempt attempt = txn.whileUsable(() -> attempt(key, value, precondition, isCommitted, false));
    if (attempt == Attempt.MUST_CREATE) {
      TxnCatalog.lockCreation(txn, table);
      attempt = txn.whileUsable(() -> attempt(key, value, precondition, isCommitted, true));
    }
    return attempt == Attempt.DONE;
  }

  /** Tests and writes in one step, since several threads may work in the transaction. */
  private Attempt attempt(
      byte[] key, byte[] value, Precondition precondition, boolean isCommitted, boolean mayCreate) {
    boolean tableExists = tableExists();
    if (precondition != Precondition.NONE) {
      byte[] written = Overlay.of(txn, table.name()).get(key);
      boolean present = written == null ? isCommitted : written != TableWrites.REMOVED;
      if (present != (precondition == Precondition.PRESENT)) {
        return Attempt.DECLINED;
      }
    }
    if (!tableExists && !mayCreate) {
      return Attempt.MUST_CREATE;
    }
    txn.writes().put(table, key, value);
    return Attempt.DONE;
  }

  void clear() {
    txn.runWhileUsable(
        () -> {
          if (tableExists()) {
            txn.writes().drop(table.name());
            txn.writes().define(table);
          }
        });
  }

  private boolean tableExists() {
    TableDefinition actual = TxnCatalog.visible(txn, table.name());
    Definitions.verify(table, actual);
    return actual != null;
  }

  private boolean isCommitted(byte[] key) {
    return readCommitted(tree -> tree != null && tree.contains(key));
  }

  private <T extends @Nullable Object> T inOverlay(Function<Overlay, T> reader) {
    return txn.whileUsable(() -> reader.apply(Overlay.verified(txn, table)));
  }

  private <T extends @Nullable Object> T readCommitted(Function<@Nullable Tree, T> reader) {
    T result = committed.read(catalog -> reader.apply(catalog.tree(table)));
    txn.ensureActive();
    return result;
  }
}
