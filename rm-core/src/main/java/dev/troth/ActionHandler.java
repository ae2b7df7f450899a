package dev.troth;

/**
 * Carries out the actions that {@link Workspace#afterCommit} records under one name. It is called
 * by one thread at a time.
 */
@FunctionalInterface
public interface ActionHandler {

  /**
   * Carries out one action, and may use the store. If it throws, it is called again after a pause,
   * and later actions of the same name wait.
   *
   * @param id the same each time that this action is delivered, and different for each other action
   *     of the store; after a crash one may be delivered although it was done
   */
  void handle(long id, byte[] payload) throws Exception;

  /** A handler's place in a store. Thread-safe. */
  interface Registration extends AutoCloseable {
    /**
     * Stops delivery and waits for the handler, which is interrupted if it takes more than a
     * second. Called from a handler, it does not wait. Closing twice does nothing.
     */
    @Override
    void close();
  }
}
