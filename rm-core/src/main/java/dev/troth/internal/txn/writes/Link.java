package dev.troth.internal.txn.writes;

/** The way to a step, which may lie in the scratch file. */
interface Link {
  Step step();

  /** Returns where the journal has the step, or zero if it has not been stored. */
  long address();
}
