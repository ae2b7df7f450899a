package dev.troth.internal.txn;

import static java.util.Objects.requireNonNull;

import dev.troth.Durability;
import dev.troth.ForcedOutcome;
import dev.troth.InvalidArgumentException;
import dev.troth.Outcome;
import dev.troth.PreparedTransaction;
import dev.troth.Transaction;
import dev.troth.internal.io.Require;
import dev.troth.internal.io.Text;
import dev.troth.internal.lock.LockManager;
import dev.troth.internal.lock.Owner;
import dev.troth.internal.table.TableSnapshot;
import dev.troth.internal.txn.writes.Manifest;
import dev.troth.internal.txn.writes.WriteSet;
import java.time.Instant;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * The prepared transactions and forced outcomes of one engine, as users handle them. Thread-safe.
 */
public final class PreparedSet {
  private static final int MAX_ID_BYTES = 1024;
  private static final int MAX_ATTACHMENT_BYTES = 1 << 20;

  private final CommitPath commitPath;
  private final LockManager locks;
  private final Activity activity;

  /** Each id is here from before its prepare is logged until after its end or forgetting is. */
  private final Set<String> ids = ConcurrentHashMap.newKeySet();

  private final Map<String, InDoubt> inDoubt = Collections.synchronizedMap(new LinkedHashMap<>());
  private final ReentrantLock forgetting = new ReentrantLock();

  PreparedSet(CommitPath commitPath, LockManager locks, Activity activity) {
    this.activity = activity;
    this.commitPath = commitPath;
    this.locks = locks;
    for (LogRecord.Prepare record : commitPath.ledger().inDoubt()) {
      ids.add(record.id());
      register(record, locks.restore(record.id(), record.locks()));
    }
    commitPath.ledger().forced().forEach(forced -> ids.add(forced.resolve().id()));
  }

  public List<PreparedTransaction> list() {
    return List.of(inDoubt.values().toArray(new PreparedTransaction[0]));
  }

  public Optional<PreparedTransaction> find(String id) {
    return Optional.ofNullable(inDoubt.get(Require.present(id, "The id")));
  }

  /** A transaction is listed here before it leaves {@link #list}, so it is never in neither. */
  public List<ForcedOutcome> forcedOutcomes() {
    return commitPath.ledger().forced().stream().<ForcedOutcome>map(Remembered::new).toList();
  }

  /** Checks the arguments of a prepare, and returns a copy of the attachment. */
  static byte[] checkArguments(String id, byte[] attachment) {
    Require.text(MAX_ID_BYTES, id, "A prepared transaction's id");
    return Require.atMost(
            MAX_ATTACHMENT_BYTES, Require.present(attachment, "The attachment"), "The attachment")
        .clone();
  }

  void reserve(String id) {
    if (!ids.add(id)) {
      throw new InvalidArgumentException(
          "The id "
              + Text.quote(id)
              + " belongs to a prepared transaction or a forced outcome; choose another");
    }
  }

  /** Logs a prepare under a reserved id, and takes over the writes and the locks. */
  InDoubt prepare(String id, byte[] attachment, Manifest manifest, WriteSet writes, Owner owner) {
    var record =
        new LogRecord.Prepare(
            System.currentTimeMillis(),
            id,
            attachment,
            false,
            locks.prepare(owner, id),
            manifest,
            writes);
    commitPath.append(record, Durability.FORCED);
    return register(record, owner);
  }

  /**
   * Reads a bulky transaction's changes, so that damage refuses its commit and leaves it in doubt.
   */
  void verifyParked(String id) {
    try (TableSnapshot snapshot = commitPath.tables().snapshot()) {
      Parking.verify(snapshot.catalog().system(), id);
    }
  }

  /** Logs the end of a transaction, and frees what it held. Returns the memory of a forced end. */
  @Nullable ForcedOutcome resolve(String id, Owner owner, Outcome outcome, boolean forced) {
    // Nobody may forget the outcome, and so reuse the id, before this has let go of it.
    if (forced) {
      forgetting.lock();
    }
    try {
      commitPath.append(
          new LogRecord.Resolve(System.currentTimeMillis(), id, outcome, forced),
          Durability.FORCED);
      locks.release(owner);
      activity.countEnd(
          outcome == Outcome.COMMIT ? Transaction.State.COMMITTED : Transaction.State.ROLLED_BACK);
      inDoubt.remove(id);
      if (forced) {
        return new Remembered(requireNonNull(commitPath.ledger().forced(id)));
      }
      ids.remove(id);
      return null;
    } finally {
      if (forced) {
        forgetting.unlock();
      }
    }
  }

  private InDoubt register(LogRecord.Prepare record, Owner owner) {
    InDoubt transaction = new InDoubt(this, record, owner);
    inDoubt.put(record.id(), transaction);
    return transaction;
  }

  private final class Remembered implements ForcedOutcome {
    private final Ledger.Forced forced;

    Remembered(Ledger.Forced forced) {
      this.forced = forced;
    }

    @Override
    public String id() {
      return forced.resolve().id();
    }

    @Override
    public byte[] attachment() {
      return forced.prepare().attachment().clone();
    }

    @Override
    public Outcome outcome() {
      return forced.resolve().outcome();
    }

    @Override
    public Instant forcedAt() {
      return Instant.ofEpochMilli(forced.resolve().time());
    }

    @Override
    @SuppressWarnings("ReferenceEquality") // The id may since have been used again.
    public void forget() {
      forgetting.lock();
      try {
        if (commitPath.ledger().forced(id()) == forced) {
          commitPath.append(new LogRecord.Forget(id()), Durability.FORCED);
          ids.remove(id());
        }
      } finally {
        forgetting.unlock();
      }
    }

    @Override
    public String toString() {
      return Text.quote(id()) + ", forced to " + outcome() + " at " + forcedAt();
    }
  }
}
