package dev.troth;

/** A point in a transaction to which its writes can be rolled back. Thread-safe. */
public interface Savepoint {

  /**
   * Undoes the writes made since this savepoint, those of committed children too, and releases all
   * later savepoints. This one stays usable. Locks are kept.
   *
   * @throws InvalidStateException if it was released, or its transaction is over or has a live
   *     child
   */
  void rollback();

  /** Gives up this savepoint and all later ones. The writes stay. */
  void release();
}
