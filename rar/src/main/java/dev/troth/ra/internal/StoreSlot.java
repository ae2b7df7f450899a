package dev.troth.ra.internal;

import static java.lang.System.Logger.Level.WARNING;

import dev.troth.NotAStoreException;
import dev.troth.Store;
import dev.troth.StoreClosedException;
import dev.troth.StoreInUseException;
import dev.troth.StoreOptions;
import dev.troth.TrothException;
import dev.troth.xa.internal.Checks;
import java.nio.file.Path;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * Keeps one store open: opens it when it is first wanted, and again after it fails. Thread-safe.
 */
public final class StoreSlot {
  private static final System.Logger LOGGER = System.getLogger("dev.troth.ra");

  private final Path directory;

  private final ReentrantLock turn = new ReentrantLock();
  private @Nullable Store store;
  private boolean closed;

  /** What the store was first opened with. */
  private @Nullable StoreOptions options;

  StoreSlot(Path directory) {
    this.directory = directory;
  }

  /** Returns the store, open with these options. If that fails, the next call tries again. */
  Store open(StoreOptions wanted) {
    turn.lock();
    try {
      if (closed) {
        throw stopped();
      }
      if (options != null && !options.equals(wanted)) {
        throw new StoreInUseException(
            "The adapter has the store in "
                + shownDirectory()
                + " with the options "
                + options
                + ", which differ from "
                + wanted
                + ". Use the same, or restart the adapter");
      }
      Store now = store;
      if (now == null || !now.isOpen()) {
        now = now == null ? Store.open(directory, wanted) : reopen(now, wanted);
        store = now;
        options = wanted;
        reportInDoubt(now);
      }
      return now;
    } finally {
      turn.unlock();
    }
  }

  /** Any other store would answer that the old one's branches are unknown, which means finished. */
  private Store reopen(Store failed, StoreOptions wanted) {
    closeQuietly(failed);
    Store reopened = Store.open(directory, wanted.toBuilder().create(false).build());
    if (!reopened.id().equals(failed.id())) {
      closeQuietly(reopened);
      throw new NotAStoreException(
          shownDirectory()
              + " now holds the store "
              + reopened.id()
              + " in place of "
              + failed.id()
              + ". Put that back, or restart the adapter to use this one");
    }
    return reopened;
  }

  private void reportInDoubt(Store opened) {
    int count = opened.prepared().size();
    if (count > 0) {
      LOGGER.log(
          WARNING,
          "Transactions in doubt in "
              + shownDirectory()
              + ": "
              + count
              + ". Their keys stay locked until the server recovers them, so recovery must be enabled for this connection factory");
    }
  }

  void close() {
    turn.lock();
    try {
      closed = true;
      if (store != null) {
        closeQuietly(store);
      }
    } finally {
      turn.unlock();
    }
  }

  /** A close that fails loses nothing and frees the directory. */
  private void closeQuietly(Store done) {
    try {
      done.close();
    } catch (TrothException e) {
      LOGGER.log(WARNING, "The store in " + shownDirectory() + " did not close cleanly", e);
    }
  }

  private String shownDirectory() {
    return Checks.quote(directory.toString());
  }

  static StoreClosedException stopped() {
    return new StoreClosedException(
        "The resource adapter is stopped; look the factory up again once it is deployed");
  }
}
