package dev.troth.xa;

import dev.troth.Store;
import dev.troth.xa.internal.Checks;
import dev.troth.xa.internal.branch.ResourceManager;
import dev.troth.xa.internal.branch.Session;
import java.time.Duration;

/**
 * A store as an XA resource manager. Thread-safe.
 *
 * <p>Branches belong to the store: any {@code XAResource} of it, from any instance of this class,
 * can complete any of them. Closing the store is left to the caller.
 */
public final class XaStore {

  private final Store store;
  private final ResourceManager manager;
  private final int timeoutSeconds;

  private XaStore(Store store, int timeoutSeconds) {
    this.store = store;
    this.manager = new ResourceManager(store);
    this.timeoutSeconds = timeoutSeconds;
  }

  /** Wraps an open store. A branch whose coordinator sets no timeout gets five minutes. */
  public static XaStore of(Store store) {
    return of(store, ResourceManager.DEFAULT_TIMEOUT);
  }

  /**
   * Wraps an open store.
   *
   * @param defaultTimeout how long a branch may stay unprepared if its coordinator does not say: a
   *     whole number of seconds, at least one
   */
  public static XaStore of(Store store, Duration defaultTimeout) {
    return new XaStore(
        Checks.present(store, "The store"), Checks.seconds(defaultTimeout, "The default timeout"));
  }

  /** Returns the store. */
  public Store store() {
    return store;
  }

  /** Opens a session with an {@code XAResource} of its own, which the caller enlists. */
  public XaSession session() {
    return new Session(manager, timeoutSeconds);
  }
}
