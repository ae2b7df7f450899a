package dev.troth.internal.txn;

import dev.troth.StoreOptions;
import dev.troth.internal.io.Health;
import dev.troth.internal.lock.LockManager;
import dev.troth.internal.table.Tables;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;

/** What all transactions of one engine share. Thread-safe. */
public final class Transactions {
  final StoreOptions options;
  final Health health;
  final Tables tables;
  final CommitPath commitPath;
  final LockManager locks;
  final PreparedSet prepared;

  private final AtomicLong sequence = new AtomicLong();
  private final Set<Client> clients = ConcurrentHashMap.newKeySet();

  /** Takes over a recovered ledger, and locks again what its prepared transactions had locked. */
  public Transactions(StoreOptions options, Health health, CommitPath commitPath) {
    this.options = options;
    this.health = health;
    this.tables = commitPath.tables();
    this.commitPath = commitPath;
    this.locks = new LockManager(options.lockTimeout(), options.lockEscalation());
    this.prepared = new PreparedSet(commitPath, locks);
    health.onFailure(locks::stop);
  }

  public Client newClient() {
    Client client = new Client(this);
    clients.add(client);
    return client;
  }

  /** Rolls back the transactions whose time has run out. */
  public void expire() {
    clients.forEach(Client::expire);
  }

  long nextSeniority() {
    return sequence.incrementAndGet();
  }

  void remove(Client client) {
    clients.remove(client);
  }
}
