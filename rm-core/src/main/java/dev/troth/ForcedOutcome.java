package dev.troth;

import java.time.Instant;

/** The memory of a prepared transaction that an operator ended. Thread-safe. */
public interface ForcedOutcome {

  /** Returns the id under which the transaction was prepared. */
  String id();

  /** Returns a copy of the bytes that were prepared with it. */
  byte[] attachment();

  /** Returns what the operator chose. */
  Outcome outcome();

  /** Returns when the operator chose, to the millisecond. */
  Instant forcedAt();

  /** Erases this memory, durably, and frees the id. Forgetting twice does nothing. */
  void forget();
}
