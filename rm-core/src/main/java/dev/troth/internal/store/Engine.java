package dev.troth.internal.store;

import static java.util.Objects.requireNonNull;

import dev.troth.CheckReport;
import dev.troth.CompactionReport;
import dev.troth.OutcomeUnknownException;
import dev.troth.StorageException;
import dev.troth.Store;
import dev.troth.StoreFailedException;
import dev.troth.StoreOptions;
import dev.troth.internal.io.Cleanup;
import dev.troth.internal.io.Disk;
import dev.troth.internal.io.Health;
import dev.troth.internal.io.Heap;
import dev.troth.internal.io.HeapShare;
import dev.troth.internal.io.Mutex;
import dev.troth.internal.io.Require;
import dev.troth.internal.io.Volume;
import dev.troth.internal.log.LocalLog;
import dev.troth.internal.log.Log;
import dev.troth.internal.log.LogPoint;
import dev.troth.internal.page.DataFile;
import dev.troth.internal.page.Findings;
import dev.troth.internal.txn.Activity;
import dev.troth.internal.txn.CommitPath;
import dev.troth.internal.txn.Transactions;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One open store, on any disk. Thread-safe. */
public final class Engine {
  private static final Duration TIMEOUT_PRECISION = Duration.ofMillis(100);

  private final StoreOptions options;
  private final Health health;
  private final DataFile file;
  private final FileWatch watch;
  private final Recovery state;
  private final @Nullable Writer writer;
  private final Transactions transactions;
  private final Handlers handlers;
  private final HeapShare cacheShare;
  private long cacheBytes;

  /** Keeps time limits, and so waits for no call, no force and no logger. */
  private final Worker timer;

  private final Worker housekeeper;
  private final String location;
  private final Mutex compacting = new Mutex();
  private @Nullable PublishedBean bean;
  private final Map<Class<?>, Object> extensions = new ConcurrentHashMap<>();
  private final Mutex stopping = new Mutex();

  /** Only the first attempt to stop may write a checkpoint. */
  private volatile boolean beganToStop;

  private Engine(Disk disk, Volume volume, DataFile file, StoreOptions options) {
    this.options = options;
    this.health = volume.health();
    this.file = file;
    watch = new FileWatch(disk, file, health);
    String name = "troth-" + file.storeId().toString().substring(0, 8);
    location = volume.location();
    state = Recovery.of(volume, file, options);
    writer = options.readOnly() ? null : new Writer(state, health, options, name + "-checkpoints");
    CommitPath commitPath =
        writer == null
            ? new CommitPath(null, () -> {}, state.ledger, state.tables)
            : new CommitPath(writer.log, this::beforeAppend, state.ledger, state.tables);
    transactions = new Transactions(options, volume, commitPath, state.operations);
    handlers = new Handlers(transactions.actions(), name + "-handler-");
    timer = new Worker(name + "-timeouts", TIMEOUT_PRECISION, transactions::expire, health);
    housekeeper = new Worker(name + "-housekeeping", TIMEOUT_PRECISION, this::keepHouse, health);
    cacheShare = HeapShare.ofCache(options.cacheBytes());
  }

  /** Opens or creates the store on a disk that the caller has to itself. Starts no thread. */
  public static Engine open(Disk disk, StoreOptions options) {
    return open(disk, options, UUID::randomUUID);
  }

  /**
   * Takes the id of a new store, on which the layout of its hash tables depends, from {@code ids}.
   */
  public static Engine open(Disk disk, StoreOptions options, Supplier<UUID> ids) {
    Preloading.ensure();
    Volume volume = new Volume(disk);
    if (Contents.needsCreating(volume, options)) {
      DataFile.create(volume, ids.get());
    }
    DataFile file =
        DataFile.open(volume, options.readOnly() ? Disk.Access.READ : Disk.Access.WRITE);
    try {
      return new Engine(disk, volume, file, options);
    } catch (RuntimeException | Error e) {
      Cleanup.after(e, file);
      throw e;
    }
  }

  private void beforeAppend() {
    watch.beforeCommit();
    requireNonNull(writer).pace();
  }

  /** Fails the engine now if its files are no longer the ones at its path. */
  void verifyFiles() {
    watch.verify();
  }

  private void keepHouse() {
    watch.tick();
    health.announce();
    transactions.cleanUp();
    if (health.hasFailed()) {
      return;
    }
    resizeCache();
    transactions.activity().warn(location);
    if (writer != null) {
      writer.log.writeBehind();
    }
  }

  private void resizeCache() {
    long share = cacheShare.bytes();
    if (share != cacheBytes) {
      Heap.requireRoom();
      state.pager.resize(share);
      cacheBytes = share;
      if (writer != null) {
        writer.worker.wake();
      }
    }
  }

  /** Registers the MXBean, until the engine stops. */
  void publish(String directory) {
    bean = new PublishedBean(newHandle(() -> {}));
    bean.publish(directory);
  }

  /**
   * Starts timeouts, warnings and background checkpoints. Without them writers checkpoint for
   * themselves.
   */
  public void startThreads() {
    cacheShare.setInUse(true);
    cacheBytes = cacheShare.bytes();
    state.pager.resize(cacheBytes);
    timer.start();
    housekeeper.start();
    if (writer != null) {
      writer.worker.start();
    }
  }

  /**
   * Returns a user's handle, which runs {@code onClose} once it has ended its own work, and again
   * at its next close if that throws an Error.
   */
  public Store newHandle(Runnable onClose) {
    return handle(handle -> onClose.run());
  }

  Handle handle(Consumer<Handle> onClose) {
    return new Handle(this, transactions.newClient(), onClose);
  }

  /** Writes a checkpoint now, for tests that run no background thread. */
  public void checkpoint() {
    requireNonNull(writer).checkpointer.runIf(() -> true);
  }

  /** Does once what the background thread does at intervals, for tests that run none. */
  public void maintain() {
    requireNonNull(writer).maintain();
  }

  /** Does once what the timer and the housekeeper do at intervals, for tests that run no thread. */
  public void cleanUp() {
    transactions.expire();
    transactions.cleanUp();
  }

  /** Stops, after a last checkpoint unless the engine has failed. May be repeated. */
  public void close() {
    stop(true);
  }

  /** Stops, and leaves the files as a killed process would. */
  public void abandon() {
    stop(false);
  }

  private void stop(boolean checkpoint) {
    stopping.run(
        () -> {
          boolean isFirst = !beganToStop;
          beganToStop = true;
          timer.close();
          housekeeper.close();
          cacheShare.setInUse(false);
          closeFiles(checkpoint && isFirst);
        });
  }

  private void closeFiles(boolean checkpoint) {
    try (file;
        PublishedBean published = bean) {
      if (writer != null) {
        closeWriter(writer, checkpoint);
      }
    } catch (OutcomeUnknownException | StoreFailedException e) {
      throw new StorageException(
          "The store could not write its last checkpoint, and recovers at the next open: "
              + e.getCause(),
          e);
    }
  }

  private void closeWriter(Writer writer, boolean checkpoint) {
    boolean verified = false;
    try {
      if (checkpoint) {
        watch.verify();
      }
      verified = true;
    } finally {
      writer.close(checkpoint && verified && !health.hasFailed());
    }
  }

  /** See {@link Store#backup}. */
  public long backup(Disk target, Runnable ensureOpen) {
    return Backup.write(this, target, ensureOpen);
  }

  CompactionReport compact(Runnable ensureOpen) {
    if (writer == null) {
      throw CommitPath.readOnly();
    }
    return compacting.call(new Compaction(writer, state, ensureOpen)::run);
  }

  /** Runs an action at a point up to which the log is forced and applied. */
  void betweenTransactions(Consumer<LogPoint> action) {
    if (writer == null) {
      state.forceLog();
      action.accept(state.end());
    } else {
      Log log = writer.log;
      log.pass(true, position -> action.accept(log.at(position)));
    }
  }

  Recovery state() {
    return state;
  }

  Activity activity() {
    return transactions.activity();
  }

  Optional<LocalLog> log() {
    return Optional.ofNullable(writer).map(present -> present.log);
  }

  UUID id() {
    return file.storeId();
  }

  Handlers handlers() {
    return handlers;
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
