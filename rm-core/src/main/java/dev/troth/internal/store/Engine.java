package dev.troth.internal.store;

import static java.util.Objects.requireNonNull;

import dev.troth.CheckReport;
import dev.troth.OutcomeUnknownException;
import dev.troth.StorageException;
import dev.troth.Store;
import dev.troth.StoreFailedException;
import dev.troth.StoreOptions;
import dev.troth.internal.io.Cleanup;
import dev.troth.internal.io.Disk;
import dev.troth.internal.io.Health;
import dev.troth.internal.io.Require;
import dev.troth.internal.io.Volume;
import dev.troth.internal.page.DataFile;
import dev.troth.internal.page.Findings;
import dev.troth.internal.txn.CommitPath;
import dev.troth.internal.txn.Transactions;
import java.time.Duration;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One open store, on any disk. Thread-safe. */
public final class Engine {
  private static final Duration TIMEOUT_PRECISION = Duration.ofMillis(100);

  private final StoreOptions options;
  private final Health health;
  private final DataFile file;
  private final Recovery state;
  private final @Nullable Writer writer;
  private final Transactions transactions;
  private final Worker timer;
  private final Map<Class<?>, Object> extensions = new ConcurrentHashMap<>();
  private final AtomicBoolean stopped = new AtomicBoolean();

  private Engine(Volume volume, DataFile file, StoreOptions options) {
    this.options = options;
    this.health = volume.health();
    this.file = file;
    String name = "troth-" + file.storeId().toString().substring(0, 8);
    state = new Recovery(volume, file, options);
    writer = options.readOnly() ? null : new Writer(state, health, options, name + "-checkpoints");
    CommitPath commitPath =
        writer == null
            ? new CommitPath(null, () -> {}, state.ledger, state.tables)
            : new CommitPath(writer.log, writer::pace, state.ledger, state.tables);
    transactions = new Transactions(options, health, commitPath);
    timer = new Worker(name + "-timeouts", TIMEOUT_PRECISION, transactions::expire, health);
  }

  /** Opens or creates the store on a disk that the caller has to itself. Starts no thread. */
  public static Engine open(Disk disk, StoreOptions options) {
    Volume volume = new Volume(disk);
    if (Contents.needsCreating(volume, options)) {
      DataFile.create(volume, UUID.randomUUID());
    }
    DataFile file =
        DataFile.open(volume, options.readOnly() ? Disk.Access.READ : Disk.Access.WRITE);
    try {
      return new Engine(volume, file, options);
    } catch (RuntimeException | Error e) {
      Cleanup.after(e, file);
      throw e;
    }
  }

  /** Starts timeouts and background checkpoints. Without them writers checkpoint for themselves. */
  public void startThreads() {
    try {
      timer.start();
      if (writer != null) {
        writer.worker.start();
      }
    } catch (OutOfMemoryError e) {
      Cleanup.after(e, this::abandon);
      throw e;
    }
  }

  /** Returns a user's handle, which runs {@code onClose} once it has ended its own work. */
  public Store newHandle(Runnable onClose) {
    return new Handle(this, transactions.newClient(), onClose);
  }

  /** Writes a checkpoint now. */
  public void checkpoint() {
    requireNonNull(writer).checkpointer.runIf(() -> true);
  }

  /** Does once what the background thread does at intervals, for an engine that has none. */
  public void maintain() {
    requireNonNull(writer).maintain();
  }

  /** Stops, after a last checkpoint unless the engine has failed. */
  public void close() {
    stop(true);
  }

  /** Stops, and leaves the files as a killed process would. */
  public void abandon() {
    stop(false);
  }

  private void stop(boolean checkpoint) {
    if (stopped.getAndSet(true)) {
      return;
    }
    timer.close();
    try (file) {
      if (writer != null) {
        writer.close(checkpoint && !health.hasFailed());
      }
    } catch (OutcomeUnknownException | StoreFailedException e) {
      throw new StorageException(
          "The store could not write its last checkpoint, and recovers at the next open: "
              + e.getCause(),
          e);
    }
  }

  UUID id() {
    return file.storeId();
  }

  StoreOptions options() {
    return options;
  }

  boolean hasFailed() {
    return health.hasFailed();
  }

  CheckReport check() {
    Findings findings = new Findings();
    if (writer == null) {
      state.pager.checkFile(findings);
    } else {
      writer.checkpointer.between(() -> state.pager.checkFile(findings));
    }
    return state.tables.check(findings);
  }

  <T> T extension(Class<T> type, Supplier<? extends T> factory) {
    return type.cast(
        extensions.computeIfAbsent(
            type, unused -> Require.present(factory.get(), "The extension")));
  }
}
