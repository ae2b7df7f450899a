package dev.troth.internal.store;

import dev.troth.ActionHandler;
import dev.troth.CheckReport;
import dev.troth.CompactionReport;
import dev.troth.ForcedOutcome;
import dev.troth.InvalidArgumentException;
import dev.troth.PendingAction;
import dev.troth.PreparedTransaction;
import dev.troth.Snapshot;
import dev.troth.Store;
import dev.troth.StoreMXBean;
import dev.troth.Transaction;
import dev.troth.internal.io.Mutex;
import dev.troth.internal.io.Require;
import dev.troth.internal.txn.Client;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What {@code Store.open} returns: one user's share of an engine. */
final class Handle implements Store {
  private final Engine engine;
  private final Client client;
  private final Consumer<Handle> onClose;

  /** A second closer waits, so that it too returns only when the directory is free. */
  private final Mutex closing = new Mutex();

  private boolean closed;

  private volatile boolean stopping;
  private volatile boolean closeWasCutShort;

  Handle(Engine engine, Client client, Consumer<Handle> onClose) {
    this.engine = engine;
    this.client = client;
    this.onClose = onClose;
  }

  @Override
  public UUID id() {
    return engine.id();
  }

  @Override
  public boolean isOpen() {
    return client.isOpen();
  }

  @Override
  public Transaction begin() {
    return client.begin(null);
  }

  @Override
  public Transaction begin(Duration timeout) {
    if (Require.present(timeout, "The timeout").isNegative() || timeout.isZero()) {
      throw new InvalidArgumentException("The timeout must be positive, but is " + timeout);
    }
    return client.begin(timeout);
  }

  @Override
  public void run(Consumer<? super Transaction> work) {
    Require.present(work, "The work");
    client.call(
        transaction -> {
          work.accept(transaction);
          return transaction;
        });
  }

  @Override
  public <T extends @Nullable Object> T call(Function<? super Transaction, ? extends T> work) {
    return client.call(Require.present(work, "The work"));
  }

  @Override
  public Snapshot snapshot() {
    return client.snapshot();
  }

  @Override
  public List<PreparedTransaction> prepared() {
    return client.prepared().list();
  }

  @Override
  public Optional<PreparedTransaction> prepared(String id) {
    return client.prepared().find(id);
  }

  @Override
  public List<ForcedOutcome> forcedOutcomes() {
    return client.prepared().forcedOutcomes();
  }

  @Override
  public Optional<ForcedOutcome> forcedOutcome(String id) {
    return client.prepared().forcedOutcome(id);
  }

  @Override
  public ActionHandler.Registration handle(String name, ActionHandler handler) {
    Require.name(name, "A handler's name");
    Require.present(handler, "The handler");
    client.ensureOpen();
    ActionHandler.Registration registration = engine.handlers().register(client, name, handler);
    if (stopping) {
      registration.close(); // The closer may have missed it.
    }
    return registration;
  }

  @Override
  public List<PendingAction> pendingActions() {
    client.ensureOpen();
    return engine.handlers().pending(client);
  }

  @Override
  public CheckReport check() {
    client.ensureOpen();
    return engine.check();
  }

  @Override
  public long backup(Path directory) {
    client.ensureOpen();
    return engine.backup(Backup.target(engine, directory), client::ensureOpen);
  }

  @Override
  public CompactionReport compact() {
    client.ensureOpen();
    return engine.compact(client::ensureOpen);
  }

  @Override
  public StoreMXBean management() {
    return new Management(engine, this);
  }

  @Override
  public <T> T extension(Class<T> type, Supplier<? extends T> factory) {
    client.ensureOpen();
    return engine.extension(
        Require.present(type, "The type"), Require.present(factory, "The factory"));
  }

  @Override
  public void close() {
    stopping = true;
    try {
      // Handlers stop first, and outside the lock, since they may use and even close the store.
      engine.handlers().stop(client);
      closing.run(
          () -> {
            if (!closed) {
              client.close();
              onClose.accept(this);
              closed = true;
            }
          });
    } catch (Error e) {
      closeWasCutShort = true;
      throw e;
    }
  }

  boolean wasCloseCutShort() {
    return closeWasCutShort;
  }

  @Override
  public String toString() {
    return "Troth store " + id();
  }
}
