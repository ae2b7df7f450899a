package dev.troth.ra;

import dev.troth.TrothException;

/** Gives connections to one store. A server binds it in JNDI. Thread-safe. */
public interface TrothConnectionFactory {
  /**
   * Returns a connection, which the caller must close. It takes part in the caller's JTA
   * transaction, if there is one.
   *
   * @throws TrothException if the store cannot be opened, or the server's pool gives no connection
   */
  TrothConnection getConnection();
}
