package dev.troth;

import dev.troth.internal.io.Require;
import dev.troth.internal.store.OpenStores;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * An open store: named tables that are read and written in transactions.
 *
 * <p>Thread-safe. After a disk failure every call but {@link #id}, {@link #isOpen}, {@link
 * #management} and {@link #close} throws {@link StoreFailedException}; opening the store again
 * recovers it.
 */
public interface Store extends AutoCloseable {

  /**
   * Like {@link #open(Path, StoreOptions)} with the default options, which create a missing store.
   */
  static Store open(Path directory) {
    return open(directory, StoreOptions.defaults());
  }

  /**
   * Opens the store in {@code directory}, recovering it if it was not closed. Prepared transactions
   * hold their locks again by the time this returns.
   *
   * <p>If this class loader already has the store open, the result shares its engine, which stops
   * when the last sharer is closed.
   *
   * @throws StoreInUseException if another process or class loader has it open, or this one has it
   *     open with other options
   * @throws StoreNotFoundException if there is none, and the options forbid creating one
   * @throws NotAStoreException if the path holds something else
   * @throws NotRegisteredException if it needs an operation or a kind of table that it is not given
   * @throws UnsupportedFormatException if a newer release wrote it
   * @throws StoreDamagedException if its files are damaged
   * @throws StorageException if the file system refuses
   */
  static Store open(Path directory, StoreOptions options) {
    return OpenStores.open(directory, options);
  }

  /** Like {@link #inMemory(StoreOptions)}, with the default options. */
  static Store inMemory() {
    return inMemory(StoreOptions.defaults());
  }

  /**
   * Creates a store that touches no disk and vanishes when it is closed.
   *
   * @throws InvalidArgumentException if the options are read-only, forbid creating, or name an
   *     archive
   */
  static Store inMemory(StoreOptions options) {
    return OpenStores.inMemory(options);
  }

  /** Returns the random identity that the store was given when it was created. */
  UUID id();

  /** Returns whether the store accepts calls: it is not closed, and has not failed. */
  boolean isOpen();

  /** Begins a transaction, which the caller must close. */
  Transaction begin();

  /**
   * Begins a transaction that the store rolls back unless it is committed or prepared within {@code
   * timeout}, give or take a tenth of a second.
   */
  Transaction begin(Duration timeout);

  /** Like {@link #call}, for work that has no result. */
  void run(Consumer<? super Transaction> work);

  /**
   * Runs {@code work} in a transaction and commits it, unless the work committed or prepared the
   * transaction itself. If the work throws, the transaction is rolled back.
   *
   * <p>A deadlock victim is run again after a random, growing pause, so the work must have no
   * effect outside the transaction.
   *
   * @throws DeadlockException if the work was the victim 100 times
   * @throws InvalidStateException if the transaction was rolled back before the work returned
   */
  <T extends @Nullable Object> T call(Function<? super Transaction, ? extends T> work);

  /** Takes a snapshot of everything committed so far, which the caller must close. */
  Snapshot snapshot();

  /** Lists the transactions that are prepared and await their outcome, oldest first. */
  List<PreparedTransaction> prepared();

  /** Finds the transaction that was prepared under {@code id} and awaits its outcome. */
  Optional<PreparedTransaction> prepared(String id);

  /** Lists the outcomes that an operator forced and nobody has forgotten yet, oldest first. */
  List<ForcedOutcome> forcedOutcomes();

  /**
   * Finds the outcome that an operator forced on the transaction {@code id}, until it is forgotten.
   */
  default Optional<ForcedOutcome> forcedOutcome(String id) {
    Require.present(id, "The id");
    return forcedOutcomes().stream().filter(forced -> forced.id().equals(id)).findAny();
  }

  /**
   * Gives a handler the {@linkplain Workspace#afterCommit actions} of a name, in the order in which
   * they committed and on a thread of its own, until the registration or this store is closed. One
   * that fails is tried again after a pause that grows from 0.1 seconds to a minute.
   *
   * @throws InvalidStateException if the name has a handler, or the store is read-only
   */
  ActionHandler.Registration handle(String name, ActionHandler handler);

  /** Lists, for each name that has actions waiting, the oldest of them. */
  List<PendingAction> pendingActions();

  /**
   * Reads the whole store and reports what is wrong with it. Transactions go on meanwhile, but
   * checkpoints wait, and so in time do heavy writers.
   */
  CheckReport check();

  /**
   * Copies the store, with its prepared transactions, into a directory that is missing or empty,
   * and checks the copy. No writer waits for it. The backup can be opened read-only, and becomes a
   * store through a {@link Restore}. If this throws, there is no backup.
   *
   * @return the position in the log that the backup has reached
   * @throws InvalidArgumentException if the directory holds something
   * @throws StorageException if the copy cannot be written; the store goes on
   */
  long backup(Path directory);

  /**
   * Packs the trees, and gives free space back to the file system. Transactions go on meanwhile,
   * and a crash loses nothing but the gain.
   *
   * @throws InvalidStateException if the store is read-only
   */
  CompactionReport compact();

  /** Returns the store's figures and its operator's calls. Never throws. */
  StoreMXBean management();

  /**
   * Returns the one instance of {@code type} that is kept with this store's engine, made by {@code
   * factory} on first use. It is for layers above the store, such as the XA adapter, whose state
   * must be common to all that share the engine. Nothing of it is stored.
   */
  <T> T extension(Class<T> type, Supplier<? extends T> factory);

  /**
   * Stops the handlers, rolls back the active transactions and closes the snapshots that were begun
   * here. Prepared transactions stay prepared. The last sharer of an engine also writes a
   * checkpoint, stops the threads and frees the directory. Closing twice does nothing.
   *
   * @throws StorageException if the checkpoint fails; nothing is lost and the directory is free
   */
  @Override
  void close();
}
