package dev.troth.sync;

import java.util.Arrays;

/** What a run has done so far. Immutable. */
public interface SyncReport {

  /** Returns how many keys were found to differ in this way. */
  long differences(Difference difference);

  /** Returns whether no difference was found. */
  default boolean agreed() {
    return Arrays.stream(Difference.values()).allMatch(difference -> differences(difference) == 0);
  }

  /** Returns how many records were put or removed in this store. */
  long changedHere();

  /** Returns how many records were put or removed in the peer's store. */
  long changedThere();

  /** Returns how many differences were left for a reason that {@link Skip} names. */
  long skipped();

  /** Returns how many records of both sides together have been compared. */
  long compared();

  /** Returns how many records both sides together have in the range. */
  long total();

  /** Returns how often this side has waited for an answer. */
  long roundTrips();

  /** Returns the bytes that were written to the link. */
  long bytesSent();

  /** Returns the bytes that were read from the link. */
  long bytesReceived();
}
