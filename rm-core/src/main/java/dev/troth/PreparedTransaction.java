package dev.troth;

import java.time.Duration;
import java.time.Instant;

/**
 * A transaction that has promised to commit if asked, and is in doubt until it is told.
 * Thread-safe.
 *
 * <p>Each way of ending it is forced to disk. Repeating the ending that it had does nothing, and
 * asking for the other one throws {@link InvalidStateException}. After {@link
 * OutcomeUnknownException} the reopened store either lists it again or has ended it as asked.
 */
public interface PreparedTransaction {

  /** Returns the id under which it was prepared. */
  String id();

  /** Returns a copy of the bytes that were prepared with it. */
  byte[] attachment();

  /** Returns when it was prepared, to the millisecond. */
  Instant preparedAt();

  /** Returns how long ago it was prepared, by the wall clock. */
  Duration age();

  /**
   * Applies its writes and frees its locks.
   *
   * @throws InvalidStateException if an operator has forced an outcome
   */
  void commit();

  /**
   * Drops its writes and frees its locks.
   *
   * @throws InvalidStateException if an operator has forced an outcome, or it came from a {@link
   *     Restore} that may have stopped short of its commit
   */
  void rollback();

  /**
   * Ends it on an operator's word instead of its coordinator's. The two may disagree, so the store
   * remembers the outcome until it is {@linkplain ForcedOutcome#forget forgotten}.
   */
  ForcedOutcome force(Outcome outcome);
}
