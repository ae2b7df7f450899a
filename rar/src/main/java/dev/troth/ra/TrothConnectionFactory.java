package dev.troth.ra;

import dev.troth.ActionHandler;
import dev.troth.InvalidStateException;
import dev.troth.PendingAction;
import dev.troth.Store;
import dev.troth.StoreClosedException;
import dev.troth.TrothException;
import java.util.List;

/**
 * Gives connections to one store. A server binds it in JNDI. Thread-safe. Every call takes a
 * connection, and so may fail as {@link #getConnection} does.
 */
public interface TrothConnectionFactory {
  /**
   * Returns a connection, which the caller must close. It takes part in the caller's JTA
   * transaction, if there is one.
   *
   * @throws StoreClosedException if the adapter is stopped
   * @throws InvalidStateException if the server gives no connection for a reason of its own, such
   *     as a full pool, or does not pass the store's on
   * @throws TrothException of another kind, as from {@link Store#open}, if the store cannot be
   *     opened; the next call tries again
   */
  TrothConnection getConnection();

  /**
   * Registers a handler of after-commit actions, as {@link Store#handle} does. It lasts until its
   * registration is closed or the adapter stops, also if the store is opened again after a failure.
   * Close it when the application stops. With no adapter, it keeps the store open, and does not
   * outlast a failure.
   *
   * <p>Its thread is not one of the server's. It has the context class loader of this call, and
   * inherits no thread-local state from the caller.
   *
   * @throws InvalidStateException if the name has a handler, or the store is read-only
   */
  ActionHandler.Registration handle(String name, ActionHandler handler);

  /**
   * Lists the oldest waiting action of each name, as {@link Store#pendingActions} does. With no
   * adapter, discarding one needs an open connection.
   */
  List<PendingAction> pendingActions();
}
