package dev.troth;

import java.time.Instant;

/** What a {@link Restore} has done. Immutable. */
public interface RestoreReport {
  /** Returns the position in the log at which it stopped. */
  long position();

  /**
   * Returns when the last transaction that it replayed was logged, or else the time of the backup.
   */
  Instant time();

  /** Returns whether it followed the log to the end of a store's own directory. */
  boolean isComplete();

  /** Returns how many transactions are in doubt in the store. */
  long inDoubt();
}
