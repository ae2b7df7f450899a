package dev.troth.internal.txn;

import dev.troth.internal.io.KeySpan;
import dev.troth.internal.table.TableReader;
import dev.troth.internal.table.TableSnapshot;
import dev.troth.internal.table.kind.ResumableScan;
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

  /** Whether all committed records so far were removed ones. */
  private boolean atStart = true;

  private final long firstVersion;
  private KeySpan writtenAhead = KeySpan.ALL;

  /** Needs the family's mutex. */
  UnorderedCursor(Txn txn, Coding<K, V> coding, TxnReads reads) {
    super(txn, coding, reads);
    snapshot = txn.engine().tables.snapshot();
    txn.loans().add(snapshot);
    // The transaction may have dropped a table of this name and another definition.
    boolean isSame = coding.definition().equals(snapshot.catalog().definition(coding.table()));
    boolean isHidden = Overlay.of(txn, coding.table()).hidesCommitted();
    committed = isSame && !isHidden ? snapshot.catalog().table(coding.definition()) : null;
    scan = committed == null ? null : committed.scanFrom(TxnScans.firstPlace(txn, coding.table()));
    firstVersion = txn.writes().version();
  }

  @Override
  boolean advance() {
    return advanceInCommitted() || advanceInWritten();
  }

  private boolean advanceInCommitted() {
    Scan records = scan;
    boolean found = false;
    boolean passedRemoved = false;
    for (byte[] key = nextCommitted(); key != null; key = nextCommitted()) {
      found = moveTo(key);
      if (found) {
        break;
      }
      pending = false;
      passedRemoved = true;
    }
    if (atStart && passedRemoved && records instanceof ResumableScan resumable) {
      scans.rememberFirstPlace(firstVersion, resumable.place());
    }
    atStart = false;
    pending = false;
    return found;
  }

  private boolean advanceInWritten() {
    KeySpan start = writtenAhead;

    byte[] key = scans.firstWrittenKey(start);
    boolean passedOthers = false;
    while (key != null && (isCommitted(key) || !moveTo(key))) {
      passedOthers = true;
      writtenAhead = writtenAhead.beyond(key, false);
      key = scans.firstWrittenKey(writtenAhead);
    }
    if (passedOthers) {
      KeySpan gap = key == null ? start : start.beyond(key, true);
      scans.rememberGap(firstVersion, gap);
    }
    writtenAhead = key == null ? writtenAhead : writtenAhead.beyond(key, false);
    return key != null;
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

  private boolean isCommitted(byte[] key) {
    return txn.whileUsable(() -> committed != null && committed.content(key) != null);
  }
}
