package dev.troth;

import java.time.Instant;
import java.util.Optional;

/**
 * A committed action that its handler has yet to carry out, as it stood when it was listed.
 * Thread-safe.
 */
public interface PendingAction {

  /** Returns the name of its handler. */
  String handler();

  /** Returns the id with which it is delivered. */
  long id();

  /** Returns a copy of its payload. */
  byte[] payload();

  /** Returns when its transaction committed, to the millisecond. */
  Instant committedAt();

  /** Returns how many later actions wait for the same handler. */
  long waitingBehind();

  /** Returns whether a handler of its name is registered. */
  boolean hasHandler();

  /** Returns how often the registered handler has failed on it. */
  long failures();

  /** Returns what the handler threw last. */
  Optional<Throwable> lastFailure();

  /**
   * Gives it up for good, so that those behind it can run. A delivery that is under way goes on.
   * Does nothing if it is already done.
   */
  void discard();
}
