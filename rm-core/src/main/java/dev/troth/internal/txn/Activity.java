package dev.troth.internal.txn;

import dev.troth.Codec;
import dev.troth.PreparedTransaction;
import dev.troth.Snapshot;
import dev.troth.StoreMXBean;
import dev.troth.TableDefinition;
import dev.troth.Transaction;
import dev.troth.internal.io.Text;
import dev.troth.internal.lock.HeldLock;
import dev.troth.internal.lock.LockMode;
import dev.troth.internal.lock.Owner;
import dev.troth.internal.lock.Target;
import dev.troth.internal.lock.Waiter;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What one engine's transactions and snapshots are doing, for an operator. Thread-safe. */
public final class Activity {
  private static final System.Logger LOGGER = System.getLogger("dev.troth");
  private static final int MAX_LOCKS_SHOWN = 100;

  private final LongAdder commits = new LongAdder();
  private final LongAdder rollbacks = new LongAdder();
  final LongAdder deadlocks = new LongAdder();

  private final Transactions engine;

  /** The age at which each was last warned of. For the one thread that warns. */
  private Map<Object, Duration> warned = Map.of();

  Activity(Transactions engine) {
    this.engine = engine;
  }

  /**
   * Counts a top-level transaction that has left the state {@code ACTIVE} or {@code PREPARED} for
   * another.
   */
  void countEnd(Transaction.State state) {
    if (state == Transaction.State.COMMITTED) {
      commits.increment();
    } else if (state != Transaction.State.PREPARED && state != Transaction.State.UNKNOWN) {
      rollbacks.increment();
    }
  }

  public long commits() {
    return commits.sum();
  }

  public long rollbacks() {
    return rollbacks.sum();
  }

  public long deadlocks() {
    return deadlocks.sum();
  }

  public long lockWaits() {
    return engine.locks.waits();
  }

  public List<Duration> snapshotAges() {
    return snapshots().map(Snapshot::age).toList();
  }

  public List<StoreMXBean.ActiveStatus> active() {
    Map<Owner, List<Waiter>> waiters =
        engine.locks.waiters().stream().collect(Collectors.groupingBy(Waiter::family));
    List<TableDefinition> created =
        waiters.isEmpty() ? List.of() : createdInDoubt(engine.commitPath.ledger().inDoubt());
    return engine
        .clients()
        .flatMap(Client::active)
        .map(txn -> status(txn, waiters.getOrDefault(txn.owner(), List.of()), created))
        .sorted(Comparator.comparingLong(StoreMXBean.ActiveStatus::ageMillis).reversed())
        .toList();
  }

  public List<StoreMXBean.InDoubtStatus> inDoubt() {
    return engine.commitPath.ledger().inDoubt().stream().map(this::status).toList();
  }

  /**
   * Warns of what has been in doubt or open for long, and again each time that its age has doubled.
   */
  public void warn(String store) {
    Map<Object, Duration> now = new HashMap<>();
    for (PreparedTransaction prepared : engine.prepared.list()) {
      warn(
          prepared,
          prepared.age(),
          now,
          () ->
              "The transaction "
                  + Text.quote(prepared.id())
                  + " in "
                  + store
                  + " has been in doubt for "
                  + prepared.age().toSeconds()
                  + " s, and keeps its keys locked. Let its coordinator recover it, or settle it with the tool's in-doubt and resolve");
    }
    snapshots()
        .forEach(
            snapshot ->
                warn(
                    snapshot,
                    snapshot.age(),
                    now,
                    () ->
                        "A snapshot of "
                            + store
                            + " that was taken on thread "
                            + Text.quote(snapshot.thread)
                            + " has been open for "
                            + snapshot.age().toSeconds()
                            + " s. The pages that it sees cannot be reused until it is closed"));
    warned = now;
  }

  private void warn(
      Object subject, Duration age, Map<Object, Duration> now, Supplier<String> message) {
    Duration last = warned.get(subject);
    if (age.compareTo(last == null ? engine.options.warnAfter() : last.multipliedBy(2)) >= 0) {
      LOGGER.log(System.Logger.Level.WARNING, message.get());
      now.put(subject, age);
    } else if (last != null) {
      now.put(subject, last);
    }
  }

  private Stream<StoreSnapshot> snapshots() {
    return engine.clients().flatMap(Client::snapshots);
  }

  private StoreMXBean.ActiveStatus status(
      TopLevelTxn txn, List<Waiter> waiters, List<TableDefinition> created) {
    return new StoreMXBean.ActiveStatus(
        txn.owner().toString(),
        txn.age().toMillis(),
        waiters.stream().map(waiter -> status(waiter.wanted(), created)).toList(),
        waiters.stream().flatMap(waiter -> waiter.blockers().stream()).distinct().toList());
  }

  private StoreMXBean.InDoubtStatus status(LogRecord.Prepare prepare) {
    List<HeldLock> shown =
        prepare.locks().stream()
            .filter(lock -> LockMode.strongest(lock.modes()) != null)
            .filter(lock -> TxnCatalog.lockedName(lock) == null)
            .toList();
    List<TableDefinition> created = createdInDoubt(List.of(prepare));
    return new StoreMXBean.InDoubtStatus(
        prepare.id(),
        Math.max(0, System.currentTimeMillis() - prepare.time()),
        prepare.restored(),
        shown.size(),
        shown.stream().limit(MAX_LOCKS_SHOWN).map(lock -> status(lock, created)).toList());
  }

  /** The catalog does not know these tables yet, and their keys need a codec too. */
  private static List<TableDefinition> createdInDoubt(List<LogRecord.Prepare> prepared) {
    return prepared.stream()
        .flatMap(prepare -> prepare.locks().stream())
        .flatMap(
            lock ->
                lock.target() instanceof Target.Definition target
                    ? Stream.of(target.definition())
                    : Stream.empty())
        .toList();
  }

  private StoreMXBean.LockStatus status(HeldLock lock, List<TableDefinition> created) {
    String named = TxnCatalog.lockedName(lock);
    if (named != null) {
      return new StoreMXBean.LockStatus(named, "its creation", "exclusive");
    }
    TableDefinition table =
        created.stream()
            .filter(each -> each.name().equals(lock.table()))
            .findAny()
            .orElseGet(() -> engine.tables.read(catalog -> catalog.definition(lock.table())));
    Codec<?> codec =
        table == null ? Codec.BYTES : Codec.builtIn(table.keyCodec()).orElse(Codec.BYTES);
    String keys;
    if (lock.target() instanceof Target.Key key) {
      keys = "key " + Coding.show(codec, key.key());
    } else if (lock.target() instanceof Target.Span span) {
      byte[] to = span.span().to();
      keys =
          "keys from "
              + Coding.show(codec, span.span().from())
              + (to == null ? " on" : " to before " + Coding.show(codec, to));
    } else if (lock.target() instanceof Target.Definition) {
      keys = "its creation";
    } else {
      keys = lock.table().isEmpty() ? "the list of tables" : "all keys";
    }
    LockMode mode = LockMode.strongest(lock.modes());
    return new StoreMXBean.LockStatus(
        lock.table(), keys, mode == null ? "intent" : mode.name().toLowerCase(Locale.ROOT));
  }
}
