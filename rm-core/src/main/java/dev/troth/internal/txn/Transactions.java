package dev.troth.internal.txn;

import dev.troth.StoreOptions;
import dev.troth.internal.io.Health;
import dev.troth.internal.io.HeapShare;
import dev.troth.internal.io.Volume;
import dev.troth.internal.lock.LockManager;
import dev.troth.internal.page.ScratchPages;
import dev.troth.internal.table.Tables;
import dev.troth.internal.txn.writes.Scratch;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** What all transactions of one engine share. Thread-safe. */
public final class Transactions {
  final StoreOptions options;
  final Health health;
  final Tables tables;
  final CommitPath commitPath;
  final LockManager locks;
  final PreparedSet prepared;
  final Operations operations;
  final RecordIds recordIds;
  private final StoredActions actions;
  private final Activity activity = new Activity(this);
  private final Supplier<ScratchPages> scratchPages;

  private final AtomicLong sequence = new AtomicLong();
  private final Set<Client> clients = ConcurrentHashMap.newKeySet();

  /** Takes over a recovered ledger, and locks again what its prepared transactions had locked. */
  public Transactions(
      StoreOptions options, Volume volume, CommitPath commitPath, Operations operations) {
    this.options = options;
    this.health = volume.health();
    this.tables = commitPath.tables();
    this.commitPath = commitPath;
    this.locks = new LockManager(options.lockTimeout(), options.lockEscalation());
    this.prepared =
        new PreparedSet(
            commitPath, locks, activity, HeapShare.ofWriteSet(options.writeSetBytes()).bytes());
    this.operations = operations;
    this.recordIds = new RecordIds(tables);
    this.actions = new StoredActions(commitPath);
    AtomicLong files = new AtomicLong();
    this.scratchPages =
        () -> {
          long cacheBytes = HeapShare.ofWriteSet(options.writeSetBytes()).bytes() / 2;
          return new ScratchPages(
              volume, files.incrementAndGet(), Math.max(HeapShare.LEAST_BYTES, cacheBytes));
        };
    health.onFailure(locks::stop);
  }

  public Activity activity() {
    return activity;
  }

  Stream<Client> clients() {
    return clients.stream();
  }

  public StoredActions actions() {
    return actions;
  }

  public Client newClient() {
    Client client = new Client(this);
    clients.add(client);
    return client;
  }

  /**
   * Rolls back the transactions whose time has run out, and frees the locks of all that are over.
   * It waits for no call and no file.
   */
  public void expire() {
    clients.forEach(Client::expire);
    prepared.cleanUp();
  }

  /** Frees the rest of what {@link #expire} or an Error has left. */
  public void cleanUp() {
    clients.forEach(Client::cleanUp);
  }

  Family newFamily() {
    return new Family(new Scratch(HeapShare.ofWriteSet(options.writeSetBytes()), scratchPages));
  }

  long nextSeniority() {
    return sequence.incrementAndGet();
  }

  void remove(Client client) {
    clients.remove(client);
  }
}
