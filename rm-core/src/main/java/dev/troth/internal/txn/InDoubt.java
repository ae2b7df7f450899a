package dev.troth.internal.txn;

import static java.util.Objects.requireNonNull;

import dev.troth.ForcedOutcome;
import dev.troth.InvalidStateException;
import dev.troth.Outcome;
import dev.troth.PreparedTransaction;
import dev.troth.Transaction;
import dev.troth.internal.io.Mutex;
import dev.troth.internal.io.Require;
import dev.troth.internal.io.Text;
import dev.troth.internal.lock.HeldLock;
import dev.troth.internal.lock.Owner;
import dev.troth.internal.txn.writes.Changes;
import dev.troth.internal.txn.writes.Manifest;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A prepared transaction. It ends once, whoever asks and however often. */
final class InDoubt implements PreparedTransaction {
  final Owner owner;

  private final PreparedSet set;
  private final String id;
  private final byte[] attachment;
  private final Mutex ending = new Mutex();

  /** What its changes count for on the heap. Guarded by the set's monitor. */
  long heapBytes;

  /** Null until the prepare is logged. It has no changes or locks, which the ledger keeps. */
  volatile LogRecord.@Nullable Prepare logged;

  /** Null until the end is logged. */
  private volatile LogRecord.@Nullable Resolve resolve;

  /** Takes over the array. */
  InDoubt(PreparedSet set, String id, byte[] attachment, Owner owner) {
    this.set = set;
    this.id = id;
    this.attachment = attachment;
    this.owner = owner;
  }

  @Override
  public String id() {
    return id;
  }

  @Override
  public byte[] attachment() {
    return attachment.clone();
  }

  LogRecord.Prepare record(List<HeldLock> locks, Manifest manifest, Changes changes) {
    return new LogRecord.Prepare(
        System.currentTimeMillis(), id, attachment, false, locks, manifest, changes);
  }

  @Override
  public Instant preparedAt() {
    return Instant.ofEpochMilli(requireNonNull(logged).time());
  }

  @Override
  public Duration age() {
    Duration age = Duration.between(preparedAt(), Instant.now());
    return age.isNegative() ? Duration.ZERO : age;
  }

  @Override
  public void commit() {
    ending.run(() -> end(record(Outcome.COMMIT, false)));
  }

  @Override
  public void rollback() {
    ending.run(() -> end(record(Outcome.ROLLBACK, false)));
  }

  @Override
  public ForcedOutcome force(Outcome wanted) {
    Require.present(wanted, "The outcome");
    Supplier<ForcedOutcome> forcing =
        () -> {
          LogRecord.Resolve record = record(wanted, true);
          ForcedOutcome memory = set.remembered(attachment, record);
          end(record);
          return memory;
        };
    // Nobody may forget the outcome, and so reuse the id, before this has let go of it.
    return set.forgetting.call(() -> ending.call(forcing));
  }

  boolean isInDoubt() {
    return logged != null && resolve == null;
  }

  boolean hasEnded() {
    return resolve != null;
  }

  Transaction.State state() {
    LogRecord.Resolve known = resolve;
    if (known == null) {
      return Transaction.State.PREPARED;
    }
    return known.outcome() == Outcome.COMMIT
        ? Transaction.State.COMMITTED
        : Transaction.State.ROLLED_BACK;
  }

  /** Returns the record that ends it so, which may be logged already, unless that is refused. */
  private LogRecord.Resolve record(Outcome wanted, boolean byOperator) {
    LogRecord.Resolve known = resolve;
    if (known != null) {
      if (known.outcome() == wanted && known.forced() == byOperator) {
        return known;
      }
      throw new InvalidStateException(
          "The prepared transaction "
              + Text.quote(id)
              + " was already "
              + (known.outcome() == Outcome.COMMIT ? "committed" : "rolled back")
              + (known.forced() ? " by an operator" : ""));
    }
    LogRecord.Prepare prepare = requireNonNull(logged);
    if (prepare.restored() && wanted == Outcome.ROLLBACK && !byOperator) {
      throw new InvalidStateException(
          "The prepared transaction "
              + Text.quote(id)
              + " comes from a restore that may have stopped short of its commit, so only an operator can roll it back");
    }
    if (prepare.manifest().bulky() && wanted == Outcome.COMMIT) {
      set.verifyParked(id);
    }
    return new LogRecord.Resolve(System.currentTimeMillis(), id, wanted, byOperator);
  }

  /** Once the record is stored, no Error can come between it and the caller. */
  private void end(LogRecord.Resolve record) {
    if (resolve == null) {
      set.log(record);
      resolve = record;
    }
    try {
      set.cleanUp(this);
    } catch (Error e) {
      // The engine's timer finishes it.
    }
  }

  @Override
  public String toString() {
    return Text.quote(id) + ", prepared at " + preparedAt();
  }
}
