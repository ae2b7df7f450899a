package dev.troth.internal.txn;

import dev.troth.internal.io.Mutex;
import dev.troth.internal.txn.writes.Scratch;

/** What a top-level transaction and its descendants share. */
final class Family {
  /** Guards the children and the write sets of all, and the scratch file. */
  final Mutex mutex = new Mutex();

  final Scratch scratch;

  /**
   * Whether whoever next sees the family active must roll it back. Setting this is the one thing
   * that can still be done when the heap or the stack is full.
   */
  volatile boolean doomed;

  private long actions;

  Family(Scratch scratch) {
    this.scratch = scratch;
  }

  /** Returns a number above that of each after-commit action so far. Needs the mutex. */
  long nextAction() {
    return actions++;
  }
}
