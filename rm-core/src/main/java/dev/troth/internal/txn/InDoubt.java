package dev.troth.internal.txn;

import static java.util.Objects.requireNonNull;

import dev.troth.ForcedOutcome;
import dev.troth.InvalidStateException;
import dev.troth.Outcome;
import dev.troth.PreparedTransaction;
import dev.troth.Transaction;
import dev.troth.internal.io.Require;
import dev.troth.internal.io.Text;
import dev.troth.internal.lock.Owner;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** A prepared transaction. It ends once, whoever asks and however often. */
final class InDoubt implements PreparedTransaction {
  private final PreparedSet set;
  private final String id;
  private final byte[] attachment;
  private final Instant preparedAt;
  private final Owner owner;
  private final boolean parked;
  private final boolean restored;
  private final ReentrantLock ending = new ReentrantLock();

  private volatile @Nullable Outcome outcome;
  private @Nullable ForcedOutcome forced;

  InDoubt(PreparedSet set, LogRecord.Prepare record, Owner owner) {
    this.set = set;
    this.id = record.id();
    this.attachment = record.attachment();
    this.preparedAt = Instant.ofEpochMilli(record.time());
    this.owner = owner;
    this.restored = record.restored();
    this.parked = record.manifest().bulky();
  }

  @Override
  public String id() {
    return id;
  }

  @Override
  public byte[] attachment() {
    return attachment.clone();
  }

  @Override
  public Instant preparedAt() {
    return preparedAt;
  }

  @Override
  public Duration age() {
    Duration age = Duration.between(preparedAt, Instant.now());
    return age.isNegative() ? Duration.ZERO : age;
  }

  @Override
  public void commit() {
    end(Outcome.COMMIT, false);
  }

  @Override
  public void rollback() {
    end(Outcome.ROLLBACK, false);
  }

  @Override
  public ForcedOutcome force(Outcome wanted) {
    return requireNonNull(end(Require.present(wanted, "The outcome"), true));
  }

  Transaction.State state() {
    Outcome known = outcome;
    if (known == null) {
      return Transaction.State.PREPARED;
    }
    return known == Outcome.COMMIT ? Transaction.State.COMMITTED : Transaction.State.ROLLED_BACK;
  }

  private @Nullable ForcedOutcome end(Outcome wanted, boolean byOperator) {
    ending.lock();
    try {
      if (outcome == null) {
        if (restored && wanted == Outcome.ROLLBACK && !byOperator) {
          throw new InvalidStateException(
              "The prepared transaction "
                  + Text.quote(id)
                  + " comes from a restore that may have stopped short of its commit, so only an operator can roll it back");
        }
        if (parked && wanted == Outcome.COMMIT) {
          set.verifyParked(id);
        }
        forced = set.resolve(id, owner, wanted, byOperator);
        outcome = wanted;
      } else if (outcome != wanted || byOperator != (forced != null)) {
        throw new InvalidStateException(
            "The prepared transaction "
                + Text.quote(id)
                + " was already "
                + (outcome == Outcome.COMMIT ? "committed" : "rolled back")
                + (forced == null ? "" : " by an operator"));
      }
      return forced;
    } finally {
      ending.unlock();
    }
  }

  @Override
  public String toString() {
    return Text.quote(id) + ", prepared at " + preparedAt;
  }
}
