package dev.troth.internal.txn;

import dev.troth.internal.io.KeySpan;
import dev.troth.internal.table.TableReader;
import dev.troth.internal.table.TableSnapshot;
import dev.troth.spi.Scan;
import org.jspecify.annotations.Nullable;

/**
 * A scan, in a transaction, of a table whose keys have no order. The whole table is locked. It
 * visits the committed keys as a snapshot gives them, and then those that only the transaction has.
 */
final class UnorderedCursor<K, V> extends HeldCursor<K, V> {
  private final TableSnapshot snapshot;
  private final @Nullable TableReader committed;
  private @Nullable Scan scan;

  /** Whether the scan stands on a key that a failed step has not yet visited. */
  private boolean pending;

  private KeySpan writtenAhead = KeySpan.ALL;

  /** Needs the family's mutex. */
  UnorderedCursor(Txn txn, Coding<K, V> coding, TxnReads reads) {
    super(txn, coding, reads);
    snapshot = txn.engine().tables.snapshot();
    txn.loans().add(snapshot);
    // The transaction may have dropped a table of this name and another definition.
    boolean isSame = coding.definition().equals(snapshot.catalog().definition(coding.table()));
    committed = isSame ? snapshot.catalog().table(coding.definition()) : null;
    scan = committed == null ? null : committed.scan(KeySpan.ALL, false);
  }

  @Override
  boolean advance() {
    for (byte[] key = nextCommitted(); key != null; key = nextCommitted()) {
      boolean found = moveTo(key);
      pending = false;
      if (found) {
        return true;
      }
    }
    for (byte[] key = nextWritten(); key != null; key = nextWritten()) {
      boolean found = !isCommitted(key) && moveTo(key);
      writtenAhead = writtenAhead.beyond(key, false);
      if (found) {
        return true;
      }
    }
    return false;
  }

  @Override
  void release() {
    super.release();
    txn.giveBack(snapshot);
  }

  private byte @Nullable [] nextCommitted() {
    return txn.whileUsable(
        () -> {
          pending = pending || (scan != null && scan.next());
          scan = pending ? scan : null;
          return scan == null ? null : scan.key();
        });
  }

  private byte @Nullable [] nextWritten() {
    return reads.firstWrittenKey(writtenAhead, false);
  }

  private boolean isCommitted(byte[] key) {
    return txn.whileUsable(() -> committed != null && committed.content(key) != null);
  }
}
