package dev.troth.xa.internal.narayana;

import com.arjuna.ats.arjuna.common.Uid;
import dev.troth.InvalidStateException;
import dev.troth.Store;
import dev.troth.xa.RecoverySource;
import dev.troth.xa.internal.Mutex;
import dev.troth.xa.internal.Uninterruptibly;
import java.time.Duration;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Runs recovery in rounds, with one attempt on each resource manager. Thread-safe. */
final class Recoverer implements AutoCloseable {
  private final Records records;
  private final LiveTransactions live;
  private final Map<String, RegisteredSource> sources = new ConcurrentHashMap<>();
  private final Attempt.Context context;
  private final Repeater background;

  /** Held for a round. */
  private final Mutex turn = new Mutex();

  private volatile boolean stopped;

  Recoverer(
      Decisions decisions,
      LiveTransactions live,
      Map<String, RecoverySource> given,
      Duration interval) {
    this.records = new Records(decisions);
    this.live = live;
    this.context = new Attempt.Context(records, live, sources::containsKey, () -> stopped);
    this.background = new Repeater("troth-recovery", interval, this::roundInBackground);
    given.forEach((name, source) -> sources.put(name, registered(name, source)));
    live.onWorkForRecovery(background::wake);
  }

  private RegisteredSource registered(String name, RecoverySource source) {
    return new RegisteredSource(name, source, context, live.patience());
  }

  /** Adds a handle of a store. Returns its source if it is the first of a new opening. */
  @Nullable RegisteredSource register(Store store) {
    RegisteredSource known =
        sources.computeIfAbsent(
            StoreSource.resource(store).name(), name -> registered(name, new StoreSource()));
    return known.source() instanceof StoreSource source && source.add(store) ? known : null;
  }

  /** Adds a handle of a store, and settles its branches if it is the first of a new opening. */
  void registerAndSettle(Store store) {
    RegisteredSource opened = register(store);
    if (opened != null) {
      settle(List.of(opened));
    }
  }

  boolean knows(String name) {
    return sources.containsKey(name);
  }

  /** Settles what can be settled now, and then goes on in the background. */
  void start() {
    round();
    background.start();
  }

  /** Returns whether everything is settled. */
  boolean round() {
    return settle(sources.values()) && inTurn(() -> records.transactions().isEmpty());
  }

  /** Settles what the stores hold, without waiting for any other resource manager. */
  void settleStores() {
    settle(sources.values().stream().filter(RegisteredSource::isStore).toList());
  }

  /** Returns whether each source was reached, and did all that it was told. */
  private boolean settle(Collection<RegisteredSource> chosen) {
    return inTurn(
        () ->
            attempt(chosen, null).values().stream()
                .allMatch(attempt -> attempt != null && attempt.hasSettledAll()));
  }

  /** Returns the global ids of the transactions that have a record in the log. */
  List<String> unsettled() {
    return records.transactions().stream().map(records::id).toList();
  }

  /** Carries out what can be of a record, and then takes it off the list. */
  void discard(String id) {
    Uid uid = records.transactionOf(id);
    if (uid == null || !records.contains(uid)) {
      return;
    }
    if (live.contains(uid)) {
      throw new InvalidStateException("The transaction " + id + " is still completing");
    }
    boolean open =
        inTurn(
            () -> {
              attempt(sources.values(), uid).forEach(Recoverer::refuseIfFailed);
              TransactionRecord record = records.read(uid);
              if (record != null) {
                records.discard(uid, record);
                Log.warning(
                    "The transaction " + id + " was discarded, and its branches may disagree");
              }
              return true;
            });
    if (!open) {
      throw new InvalidStateException("The coordinator closed before it could discard anything");
    }
  }

  private static void refuseIfFailed(RegisteredSource source, @Nullable Attempt attempt) {
    String failure = source.failure(attempt);
    if (failure != null) {
      throw new InvalidStateException(
          failure + ". A branch there may still await the decision, so it is kept");
    }
  }

  /** Returns false if the coordinator is closing, and otherwise what the work says. */
  private boolean inTurn(BooleanSupplier work) {
    return turn.call(() -> !stopped && work.getAsBoolean());
  }

  /** Waits for nothing but the stores. */
  private void roundInBackground() {
    turn.run(
        () -> {
          if (!stopped) {
            begin(sources.values(), Backlog.read(records, live, this::knows, null));
          }
        });
  }

  /** Makes a new attempt on each source, and waits for it. It is null if the source is stuck. */
  private Map<RegisteredSource, @Nullable Attempt> attempt(
      Collection<RegisteredSource> chosen, @Nullable Uid only) {
    Backlog backlog = Backlog.read(records, live, this::knows, only);
    Map<RegisteredSource, @Nullable Attempt> attempts = begin(chosen, backlog);
    for (Map.Entry<RegisteredSource, @Nullable Attempt> entry : attempts.entrySet()) {
      if (entry.getValue() == null && await(entry.getKey())) { // The background had begun one.
        entry.setValue(entry.getKey().begin(backlog));
      }
    }
    attempts.keySet().forEach(this::await);
    return attempts;
  }

  /** Returns false if the coordinator is closing. */
  private boolean await(RegisteredSource source) {
    Uninterruptibly.await(() -> stopped || source.isIdleOrStuck());
    return !stopped;
  }

  private Map<RegisteredSource, @Nullable Attempt> begin(
      Collection<RegisteredSource> chosen, Backlog backlog) {
    Map<RegisteredSource, @Nullable Attempt> attempts = new LinkedHashMap<>();
    for (RegisteredSource source : chosen) {
      attempts.put(source, stopped ? null : source.begin(backlog));
    }
    return attempts;
  }

  /** Returns when no attempt runs, except for those that are stuck. They change no record. */
  @Override
  public void close() {
    stopped = true;
    turn.run(() -> sources.values().forEach(RegisteredSource::stop));
    background.stop();
    if (!turn.isHeldByThisThread()) { // Or else the background may be waiting for the caller.
      background.awaitEnd();
    }
  }
}
