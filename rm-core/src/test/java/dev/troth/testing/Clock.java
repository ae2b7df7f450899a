package dev.troth.testing;

import java.time.Instant;

/** Times that the log, which has whole milliseconds, can tell apart. */
public final class Clock {
  private Clock() {}

  /** Returns a time in a later millisecond than all that has happened so far. */
  public static Instant nextMillisecond() {
    long before = System.currentTimeMillis();
    while (System.currentTimeMillis() <= before) {
      Thread.onSpinWait();
    }
    return Instant.now();
  }
}
