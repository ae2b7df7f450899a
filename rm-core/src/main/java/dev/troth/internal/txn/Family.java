package dev.troth.internal.txn;

import dev.troth.internal.txn.writes.Scratch;
import java.util.concurrent.locks.ReentrantLock;

/** What a top-level transaction and its descendants share. All of it is guarded by the mutex. */
final class Family {
  final ReentrantLock mutex = new ReentrantLock();
  final Scratch scratch;
  private long actions;

  Family(Scratch scratch) {
    this.scratch = scratch;
  }

  /** Returns a number above that of each after-commit action so far. */
  long nextAction() {
    return actions++;
  }
}
