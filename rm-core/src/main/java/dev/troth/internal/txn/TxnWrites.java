package dev.troth.internal.txn;

import dev.troth.InvalidArgumentException;
import dev.troth.Operation;
import dev.troth.TableDefinition;
import dev.troth.internal.table.Content;
import dev.troth.internal.table.Kinds;
import dev.troth.internal.table.Pinned;
import dev.troth.internal.table.kind.NumberedRecords;
import dev.troth.internal.txn.writes.Change;
import dev.troth.internal.txn.writes.Edits;
import dev.troth.internal.txn.writes.Step;
import dev.troth.spi.AccessMethod;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.LongFunction;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A transaction's changes to the encoded records of one table. The caller has taken the locks.
 *
 * <p>The apply cannot refuse, so whatever could be refused is tried here. That includes reading the
 * pages that the apply will change: damage is then met now, and a wait for the disk holds up no
 * other commit.
 */
final class TxnWrites {
  /** The furthest that a write may begin past a value's end. The zeros are logged and stored. */
  private static final long MAX_GAP = 1L << 30;

  /**
   * A call with a value or an argument beyond this is logged as its result. Running it again would
   * need that much heap in the apply and in recovery, where a put streams.
   */
  private static final long MAX_REPEATED_BYTES = 1 << 20;

  /** Stands for the end of the value, as an offset. */
  static final long END = -1;

  private final Txn txn;
  private final TableDefinition table;
  private final AccessMethod kind;
  private final TxnReads reads;

  private enum Attempt {
    DONE,
    DECLINED,
    MUST_CREATE
  }

  TxnWrites(Txn txn, TableDefinition table, AccessMethod kind, TxnReads reads) {
    this.txn = txn;
    this.table = table;
    this.kind = kind;
    this.reads = reads;
  }

  /** Refuses the definition if it contradicts the table's. */
  void verify() {
    txn.runWhileUsable(this::tableExists);
  }

  void put(byte[] key, Content value) {
    if (!txn.engine().tables.areInMemory()) {
      reads.length(key);
    }
    change(key, () -> Step.set(value));
  }

  boolean insert(byte[] key, Content value) {
    return changeByLength(key, length -> length == Step.ABSENT ? Step.set(value) : null);
  }

  boolean remove(byte[] key) {
    return changeByLength(key, length -> length == Step.ABSENT ? null : Step.set(null));
  }

  void add(byte[] key, long delta) {
    changeByLength(
        key,
        length -> {
          Change.Add.requireCounter(length);
          return Step.add(delta);
        });
  }

  /** Writes at an offset or at {@link #END}, and returns where it began. */
  long write(byte[] key, long offset, Content bytes) {
    long from = offset == END ? reads.length(key) : offset;
    // The apply hashes the whole value anew. An earlier write in this transaction has read it all.
    boolean rehashes =
        table.kind().equals(Kinds.TREE_WITH_DIGESTS)
            && !reads.inOverlay(overlay -> overlay.decides(key));
    if (!reads.inOverlay(Overlay::hidesCommitted)) {
      try (Pinned old = reads.base(key, null)) {
        if (old != null) {
          long first = Math.min(from, old.content().length());
          old.content()
              .forEachChunk(
                  rehashes ? 0 : Math.max(0, first - 1),
                  rehashes ? Long.MAX_VALUE : first + bytes.length(),
                  chunk -> {});
        }
      }
    }
    AtomicLong start = new AtomicLong();
    changeByLength(
        key,
        length -> {
          long end = Math.max(0, length);
          start.set(offset == END ? end : offset);
          if (start.get() - end > MAX_GAP) {
            throw new InvalidArgumentException(
                "A write at "
                    + offset
                    + " begins past the value's "
                    + end
                    + " bytes by more than the limit of "
                    + MAX_GAP);
          }
          return Step.write(end, start.get(), bytes);
        });
    return start.get();
  }

  /** Runs an operation, and returns what {@code decoder} makes of the new value's bytes. */
  <V> @Nullable V call(
      byte[] key, Operation<?, ?> operation, byte[] argument, Function<byte[], V> decoder) {
    reads.length(key);
    AtomicReference<@Nullable V> result = new AtomicReference<>();
    change(
        key,
        () -> {
          Edits edits = Overlay.of(txn, table.name()).edits(key);
          try (Pinned base = reads.base(key, edits)) {
            Content old = Objects.requireNonNullElseGet(edits, Edits::new).applyTo(base);
            Content value = Operations.run(operation, old, argument);
            result.set(value == null ? null : decoder.apply(value.toArray()));
            if (old == null && value == null) {
              return null;
            }
            return isLarge(old) || isLarge(value) || argument.length > MAX_REPEATED_BYTES
                ? Step.set(value)
                : Step.call(operation.name(), argument, value);
          }
        });
    return result.get();
  }

  private static boolean isLarge(@Nullable Content value) {
    return value != null && value.length() > MAX_REPEATED_BYTES;
  }

  void clear() {
    txn.runWhileUsable(
        () -> {
          if (tableExists()) {
            txn.change(
                () -> {
                  txn.writes().drop(table.name());
                  txn.writes().define(table);
                });
          }
        });
  }

  /** Makes the change that {@code decision} chooses by the value's length, if it chooses one. */
  private boolean changeByLength(byte[] key, LongFunction<@Nullable Step> decision) {
    boolean isOwn = reads.inOverlay(overlay -> overlay.decides(key));
    long early = isOwn ? 0 : reads.committedLength(key);
    // Only another thread's return to a savepoint can make it matter again.
    LongSupplier committed = () -> isOwn ? reads.committedLength(key) : early;
    return change(key, () -> decision.apply(Overlay.of(txn, table.name()).length(key, committed)));
  }

  private boolean change(byte[] key, Supplier<@Nullable Step> decision) {
    Attempt attempt = txn.whileUsable(() -> attempt(key, decision, false));
    if (attempt == Attempt.MUST_CREATE) {
      TxnCatalog.lockCreationByWrite(txn, table);
      attempt = txn.whileUsable(() -> attempt(key, decision, true));
    }
    return attempt == Attempt.DONE;
  }

  /** Decides and writes in one step, since several threads may work in the transaction. */
  private Attempt attempt(byte[] key, Supplier<@Nullable Step> decision, boolean mayCreate) {
    boolean tableExists = tableExists();
    Step step = decision.get();
    if (step == null) {
      return Attempt.DECLINED;
    }
    if (step.length() != Step.ABSENT) {
      kind.accept(key, step.length());
    }
    if (!tableExists && !mayCreate) {
      return Attempt.MUST_CREATE;
    }
    if (table.kind().equals(Kinds.RECORDS)) {
      txn.engine().recordIds.use(table.name(), NumberedRecords.id(key));
    }
    boolean revives = !kind.isOrdered() && step.length() != Step.ABSENT && wasPassedOver(key);
    txn.change(
        () -> {
          if (revives) {
            txn.writes().setFirstPlace(table.name(), 0);
          }
          txn.writes().add(table, key, step);
        });
    return Attempt.DONE;
  }

  /** Returns whether a scan with no order may have noted this key among the removed ones. */
  private boolean wasPassedOver(byte[] key) {
    return TxnScans.firstPlace(txn, table.name()) != 0
        && Overlay.of(txn, table.name()).length(key, () -> 0) == Step.ABSENT
        && reads.committedLength(key) != Step.ABSENT;
  }

  private boolean tableExists() {
    return TxnCatalog.exists(txn, table);
  }
}
