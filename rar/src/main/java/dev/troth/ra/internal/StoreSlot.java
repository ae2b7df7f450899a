package dev.troth.ra.internal;

import static java.lang.System.Logger.Level.WARNING;
import static java.util.Objects.requireNonNull;

import dev.troth.ActionHandler;
import dev.troth.NotAStoreException;
import dev.troth.Store;
import dev.troth.StoreClosedException;
import dev.troth.StoreInUseException;
import dev.troth.StoreOptions;
import dev.troth.TrothException;
import dev.troth.xa.internal.Checks;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * Keeps one store open: opens it when it is first wanted, and again after it fails. Thread-safe.
 */
public final class StoreSlot {
  private static final System.Logger LOGGER = System.getLogger("dev.troth.ra");

  private final Path directory;

  private final ReentrantLock turn = new ReentrantLock();

  /**
   * Set in turn, and closed out of turn: closing waits for handlers, which may want a connection.
   */
  private volatile @Nullable Store store;

  private boolean closed;
  private final List<SlotHandler> handlers = new CopyOnWriteArrayList<>();

  /** What the store was first opened with. */
  private @Nullable StoreOptions options;

  StoreSlot(Path directory) {
    this.directory = directory;
  }

  /** Returns the store, open with these options. If that fails, the next call tries again. */
  Store open(StoreOptions wanted) {
    Store seen = store;
    Store failed = seen == null || seen.isOpen() ? null : seen;
    if (failed != null) {
      closeQuietly(failed);
    }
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
      if (now == null || now == failed) {
        now =
            Loaders.withOwn(
                () -> failed == null ? Store.open(directory, wanted) : reopen(failed, wanted));
        store = now;
        options = wanted;
        reportInDoubt(now);
        for (SlotHandler handler : handlers) {
          handler.registerWith(now);
        }
      }
      return now;
    } finally {
      turn.unlock();
    }
  }

  /**
   * Registers a handler with the store, which has been open, and with each that takes its place.
   */
  ActionHandler.Registration handle(String name, ActionHandler handler) {
    turn.lock();
    try {
      SlotHandler added = new SlotHandler(name, handler, this::forget);
      added.registerWith(requireNonNull(store));
      handlers.add(added);
      return added;
    } finally {
      turn.unlock();
    }
  }

  private void forget(SlotHandler handler) {
    turn.lock();
    try {
      handlers.remove(handler);
    } finally {
      turn.unlock();
    }
  }

  /** Any other store would answer that the old one's branches are unknown, which means finished. */
  private Store reopen(Store failed, StoreOptions wanted) {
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
    } finally {
      turn.unlock();
    }
    Store last = store;
    if (last != null) {
      closeQuietly(last);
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
