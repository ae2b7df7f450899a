package dev.troth.internal.txn;

import dev.troth.Durability;
import dev.troth.ForcedOutcome;
import dev.troth.InvalidArgumentException;
import dev.troth.Outcome;
import dev.troth.PreparedTransaction;
import dev.troth.internal.io.Mutex;
import dev.troth.internal.io.Require;
import dev.troth.internal.io.Text;
import dev.troth.internal.lock.LockManager;
import dev.troth.internal.lock.Owner;
import dev.troth.internal.table.TableSnapshot;
import dev.troth.internal.txn.writes.ChangeFormat;
import dev.troth.internal.txn.writes.Manifest;
import dev.troth.internal.txn.writes.WriteSet;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The prepared transactions and forced outcomes of one engine, as users handle them. Thread-safe.
 */
public final class PreparedSet {
  private static final int MAX_ID_BYTES = 1024;
  private static final int MAX_ATTACHMENT_BYTES = 1 << 20;

  private static final long LEAST_HEAP_BUDGET = 1 << 20;

  private final CommitPath commitPath;
  private final LockManager locks;
  private final Activity activity;

  /**
   * Each is here from before its prepare is logged until its locks are freed. Guarded by this
   * object's monitor.
   */
  private final Map<String, InDoubt> byId = new LinkedHashMap<>();

  /** How much heap the changes of those take. Guarded likewise. */
  private long heapBytes;

  private final long heapBudget;

  final Mutex forgetting = new Mutex();

  PreparedSet(CommitPath commitPath, LockManager locks, Activity activity, long heapBudget) {
    this.heapBudget = Math.max(LEAST_HEAP_BUDGET, heapBudget);
    this.activity = activity;
    this.commitPath = commitPath;
    this.locks = locks;
    for (LogRecord.Prepare record : commitPath.ledger().inDoubt()) {
      Owner owner = locks.restore(record.id(), TxnCatalog.withNames(record.locks()));
      InDoubt transaction = new InDoubt(this, record.id(), record.attachment(), owner);
      transaction.logged = record.outline();
      transaction.heapBytes = ChangeFormat.length(record.changes());
      heapBytes += transaction.heapBytes;
      byId.put(record.id(), transaction);
    }
  }

  public synchronized List<PreparedTransaction> list() {
    return byId.values().stream()
        .filter(InDoubt::isInDoubt)
        .<PreparedTransaction>map(each -> each)
        .toList();
  }

  public synchronized Optional<PreparedTransaction> find(String id) {
    InDoubt transaction = byId.get(Require.present(id, "The id"));
    return transaction != null && transaction.isInDoubt()
        ? Optional.of(transaction)
        : Optional.empty();
  }

  /** A transaction is listed here before it leaves {@link #list}, so it is never in neither. */
  public List<ForcedOutcome> forcedOutcomes() {
    return commitPath.ledger().forced().stream().map(this::remembered).toList();
  }

  public Optional<ForcedOutcome> forcedOutcome(String id) {
    return Optional.ofNullable(commitPath.ledger().forced(Require.present(id, "The id")))
        .map(this::remembered);
  }

  /** Checks the arguments of a prepare, and returns a copy of the attachment. */
  static byte[] checkArguments(String id, byte[] attachment) {
    Require.text(MAX_ID_BYTES, id, "A prepared transaction's id");
    return Require.atMost(
            MAX_ATTACHMENT_BYTES, Require.present(attachment, "The attachment"), "The attachment")
        .clone();
  }

  /**
   * Takes a transaction's id, unless another has it, and room on the heap for its changes. Returns
   * its manifest, which is bulky if there is no such room, so that the changes are parked.
   */
  synchronized Manifest reserve(InDoubt transaction, Manifest manifest, long weight) {
    String id = transaction.id();
    InDoubt holder = byId.get(id);
    if (holder != null && holder.hasEnded()) {
      cleanUp(holder);
    }
    if (commitPath.ledger().forced(id) != null || byId.putIfAbsent(id, transaction) != null) {
      throw new InvalidArgumentException(
          "The id "
              + Text.quote(id)
              + " belongs to a prepared transaction or a forced outcome; choose another");
    }
    if (manifest.bulky() || heapBytes + weight > heapBudget) {
      return manifest.asBulky();
    }
    transaction.heapBytes = weight;
    heapBytes += weight;
    return manifest;
  }

  /** Logs the prepare of a reserved transaction, which takes over the writes and the locks. */
  void prepare(InDoubt transaction, Manifest manifest, WriteSet writes) {
    LogRecord.Prepare record =
        transaction.record(locks.prepare(transaction.owner, transaction.id()), manifest, writes);
    LogRecord.Prepare outline = record.outline();
    log(record);
    transaction.logged = outline;
  }

  /** Gives up what a transaction has reserved, and returns whether it had. */
  synchronized boolean remove(InDoubt transaction) {
    boolean had = byId.remove(transaction.id(), transaction);
    heapBytes -= had ? transaction.heapBytes : 0;
    return had;
  }

  void log(LogRecord record) {
    commitPath.append(record, Durability.FORCED);
  }

  /**
   * Reads a bulky transaction's changes, so that damage refuses its commit and leaves it in doubt.
   */
  void verifyParked(String id) {
    try (TableSnapshot snapshot = commitPath.tables().snapshot()) {
      Parking.verify(snapshot.catalog().system(), id);
    }
  }

  /** Frees what a transaction held, whose end is logged. May be repeated. */
  void cleanUp(InDoubt transaction) {
    locks.release(transaction.owner);
    if (remove(transaction)) {
      activity.countEnd(transaction.state());
    }
  }

  /** Finishes the ends that an Error has cut short. */
  synchronized void cleanUp() {
    byId.values().stream().filter(InDoubt::hasEnded).toList().forEach(this::cleanUp);
  }

  private ForcedOutcome remembered(Ledger.Forced forced) {
    return remembered(forced.prepare().attachment(), forced.resolve());
  }

  ForcedOutcome remembered(byte[] attachment, LogRecord.Resolve resolve) {
    return new Remembered(attachment, resolve);
  }

  private final class Remembered implements ForcedOutcome {
    private final byte[] attachment;
    private final LogRecord.Resolve resolve;

    Remembered(byte[] attachment, LogRecord.Resolve resolve) {
      this.attachment = attachment;
      this.resolve = resolve;
    }

    @Override
    public String id() {
      return resolve.id();
    }

    @Override
    public byte[] attachment() {
      return attachment.clone();
    }

    @Override
    public Outcome outcome() {
      return resolve.outcome();
    }

    @Override
    public Instant forcedAt() {
      return Instant.ofEpochMilli(resolve.time());
    }

    @Override
    @SuppressWarnings("ReferenceEquality") // The id may since have been used again.
    public void forget() {
      forgetting.run(
          () -> {
            Ledger.Forced known = commitPath.ledger().forced(id());
            if (known != null && known.resolve() == resolve) {
              log(new LogRecord.Forget(id()));
            }
          });
    }

    @Override
    public String toString() {
      return Text.quote(id()) + ", forced to " + outcome() + " at " + forcedAt();
    }
  }
}
