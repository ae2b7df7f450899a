package dev.troth.xa.internal.narayana;

import dev.troth.Codec;
import dev.troth.Cursor;
import dev.troth.Durability;
import dev.troth.OutcomeUnknownException;
import dev.troth.Range;
import dev.troth.ReadableTable;
import dev.troth.Snapshot;
import dev.troth.StorageException;
import dev.troth.Store;
import dev.troth.StoreClosedException;
import dev.troth.StoreDamagedException;
import dev.troth.StoreFailedException;
import dev.troth.StoreNotFoundException;
import dev.troth.StoreOptions;
import dev.troth.Table;
import dev.troth.TableSpec;
import dev.troth.TrothException;
import dev.troth.xa.internal.Checks;
import dev.troth.xa.internal.Mutex;
import dev.troth.xa.internal.Uninterruptibly;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.UUID;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The coordinator's directory: a store of decisions, whose id is the node's name. Thread-safe.
 *
 * <p>That store is opened again when it fails, which frees its own lock for a moment. So a second
 * one is held open as the lock on the whole. It holds only the first one's id, so that a missing
 * log is not taken for an empty one.
 */
final class Decisions implements AutoCloseable {
  private static final TableSpec<String, byte[]> RECORDS =
      TableSpec.tree("decisions", Codec.STRING, Codec.BYTES);
  private static final TableSpec<String, byte[]> DISCARDED =
      TableSpec.tree("discarded", Codec.STRING, Codec.BYTES);
  private static final TableSpec<String, UUID> KNOWN =
      TableSpec.tree("known", Codec.STRING, Codec.UUID);
  private static final String NAME = "decisions";
  private static final Duration RETRY = Duration.ofSeconds(1);

  private final Path path;
  private final Store lock;
  private final UUID id;
  private final Mutex reopening = new Mutex();
  private volatile Store store;

  /** A store in which an Error cut a call short. Only opening it again shows what that did. */
  private volatile @Nullable Store suspect;

  private volatile boolean closed;

  Decisions(Path directory) {
    path = directory.resolve(NAME);
    lock = Store.open(directory.resolve("lock"), options().build());
    try {
      id = identify(lock, path);
      store = openExisting(path, id);
    } catch (RuntimeException | Error e) {
      lock.close();
      throw e;
    }
  }

  private static UUID identify(Store lock, Path path) {
    return lock.call(
        tx -> {
          UUID known = tx.table(KNOWN).get(NAME);
          if (known == null) {
            try (Store first = Store.open(path, options().build())) {
              known = first.id();
            }
            tx.table(KNOWN).put(NAME, known);
          }
          return known;
        });
  }

  private static Store openExisting(Path path, UUID id) {
    String log = "The coordinator's log in " + Checks.quote(path.toString());
    try {
      Store opened = Store.open(path, options().create(false).build());
      if (!opened.id().equals(id)) {
        opened.close();
        throw new StoreDamagedException(log + " was replaced by another; put it back");
      }
      return opened;
    } catch (StoreNotFoundException e) {
      throw new StoreDamagedException(log + " is missing; put it back");
    }
  }

  private static StoreOptions.Builder options() {
    return StoreOptions.builder().cacheBytes(4 << 20).checkpointBytes(8 << 20);
  }

  /** Returns 22 characters, within Narayana's limit of 28 bytes. */
  String nodeName() {
    return Base64.getUrlEncoder().withoutPadding().encodeToString(Codec.UUID.encode(id));
  }

  byte @Nullable [] get(String key) {
    return read(RECORDS, records -> records.get(key));
  }

  boolean wasDiscarded(String key) {
    return read(DISCARDED, records -> records.get(key)) != null;
  }

  List<String> keys(String prefix) {
    return read(
        RECORDS,
        records -> {
          List<String> keys = new ArrayList<>();
          try (Cursor<String, byte[]> cursor = records.scan(Range.prefix(prefix))) {
            while (cursor.next()) {
              keys.add(cursor.key());
            }
          }
          return keys;
        });
  }

  /**
   * Forces a record. After a {@code TrothException} other than {@link OutcomeUnknownException} it
   * is certainly not stored: Narayana then rolls back, and a record that survived would make
   * recovery commit the rest.
   */
  void put(String key, byte[] record) {
    try {
      withStore(
          open ->
              open.call(
                  tx -> {
                    tx.table(RECORDS).put(key, record);
                    return key;
                  }));
    } catch (OutcomeUnknownException e) {
      if (!Arrays.equals(settle(key, e), record)) {
        throw new StorageException("The coordinator could not record its decision", e);
      }
    }
  }

  /** Is not forced: a decision that comes back is only carried out again. */
  void remove(String key) {
    update(key, Durability.SOFT, record -> null);
  }

  /** Replaces a record, or removes it if {@code change} gives null. A missing one stays missing. */
  void update(String key, Durability durability, Function<byte[], byte @Nullable []> change) {
    withStore(
        open ->
            open.call(
                tx -> {
                  Table<String, byte[]> records = tx.table(RECORDS);
                  byte[] before = records.getForUpdate(key);
                  byte[] after = before == null ? null : change.apply(before);
                  if (after != null) {
                    records.put(key, after);
                  } else if (before != null) {
                    records.remove(key);
                  }
                  tx.commit(durability);
                  return key;
                }));
  }

  /** Copies a record to where {@link #wasDiscarded} finds it once the record itself is gone. */
  void keepCopy(String key) {
    copyToDiscarded(key, false);
  }

  /** Moves a record to where only {@link #wasDiscarded} finds it. */
  void discard(String key) {
    copyToDiscarded(key, true);
  }

  private void copyToDiscarded(String key, boolean remove) {
    withStore(
        open ->
            open.call(
                tx -> {
                  byte[] record = tx.table(RECORDS).getForUpdate(key);
                  if (record != null) {
                    tx.table(DISCARDED).put(key, record);
                    if (remove) {
                      tx.table(RECORDS).remove(key);
                    }
                  }
                  return key;
                }));
  }

  /**
   * Reads a record as recovery of the log leaves it, however long that takes to succeed. It gives
   * up when the coordinator closes, or this thread may be what lacks the stack or the heap.
   */
  private byte @Nullable [] settle(String key, OutcomeUnknownException unknown) {
    while (true) {
      try {
        return get(key);
      } catch (TrothException e) {
        if (closed || comesOfAnError(e)) {
          throw unknown;
        }
        Log.error(
            "A transaction waits until the coordinator's log can be opened again: "
                + e.getMessage());
        Uninterruptibly.await(() -> closed, RETRY);
      }
    }
  }

  private static boolean comesOfAnError(Throwable failure) {
    Throwable cause = failure.getCause();
    return cause != null && (cause instanceof Error || comesOfAnError(cause));
  }

  private <T extends @Nullable Object> T read(
      TableSpec<String, byte[]> table, Function<ReadableTable<String, byte[]>, T> reader) {
    return withStore(
        open -> {
          try (Snapshot snapshot = open.snapshot()) {
            return reader.apply(snapshot.table(table));
          }
        });
  }

  /** Runs work, and again in a reopened store if it was refused without having changed anything. */
  private <T extends @Nullable Object> T withStore(Function<Store, T> work) {
    Store used = store;
    try {
      if (used != suspect) {
        try {
          return work.apply(used);
        } catch (StoreFailedException | StoreClosedException e) {
          // Once more, below.
        }
      }
      used = reopen(used);
      return work.apply(used);
    } catch (Error e) {
      suspect = used;
      throw e;
    }
  }

  private Store reopen(Store stopped) {
    return reopening.call(
        () -> {
          if (!closed && store.equals(stopped)) {
            stopped.close();
            store = openExisting(path, id);
          }
          return store;
        });
  }

  @Override
  public void close() {
    reopening.run(
        () -> {
          try (lock) {
            closed = true;
            store.close();
          }
        });
  }
}
