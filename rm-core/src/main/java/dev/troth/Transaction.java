package dev.troth;

/**
 * A serializable transaction, either top-level or nested in another.
 *
 * <p>Thread-safe, and tied to no thread. It holds its locks until it ends, and its writes are
 * private until the top-level transaction commits. While it has a live child it may only begin
 * another child or roll back.
 */
public interface Transaction extends Workspace, AutoCloseable {

  /** Where a transaction is in its life. */
  enum State {
    /** It accepts calls. */
    ACTIVE,
    /** A commit or a prepare is under way. */
    COMPLETING,
    /** It is prepared and awaits its outcome. */
    PREPARED,
    /** It committed; for a child, into its parent. */
    COMMITTED,
    /** It was rolled back by a call, with an ancestor, or because the store closed or failed. */
    ROLLED_BACK,
    /** It was rolled back to break a deadlock. */
    DEADLOCK_VICTIM,
    /** It was rolled back because its time ran out. */
    TIMED_OUT,
    /** The store failed during its commit or prepare. Opening the store again settles it. */
    UNKNOWN
  }

  /** Returns the present state. Never throws. */
  State state();

  /**
   * Commits with the store's durability. A child hands its writes and locks to its parent. A
   * prepared transaction commits as by {@link PreparedTransaction#commit}.
   *
   * @throws OutcomeUnknownException if the store failed and the commit may be on disk; after any
   *     other exception this call has committed nothing
   */
  void commit();

  /** Like {@link #commit()}, with another durability than the store's. */
  void commit(Durability durability);

  /**
   * Commits if there is nothing to write, and returns whether it did; otherwise changes nothing. In
   * two-phase commit this is the read-only vote.
   */
  boolean commitIfReadOnly();

  /**
   * Promises that this top-level transaction can commit, and forces that promise to disk. It then
   * keeps its locks, across restarts too, until it is committed or rolled back.
   *
   * @param id 1 to 1,024 bytes of UTF-8 that no other prepared transaction or forced outcome has
   * @param attachment up to 1 MiB for the coordinator's own use, kept with the transaction
   * @throws InvalidArgumentException if the id is taken
   * @throws InvalidStateException if this is a child, has a live child or an open output stream, or
   *     is over
   * @throws OutcomeUnknownException if the store failed and the prepare may be on disk
   */
  PreparedTransaction prepare(String id, byte[] attachment);

  /**
   * Drops the writes and locks of this transaction and its live descendants, and wakes any call
   * that waits in them. Does nothing if it is already rolled back. A prepared transaction rolls
   * back as by {@link PreparedTransaction#rollback}.
   *
   * @throws InvalidStateException if it has committed or is completing
   */
  void rollback();

  /** Rolls back if the transaction is still active, and otherwise does nothing. */
  @Override
  void close();
}
