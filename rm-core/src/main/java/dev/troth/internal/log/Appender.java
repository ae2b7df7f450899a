package dev.troth.internal.log;

import dev.troth.OutcomeUnknownException;
import dev.troth.internal.io.Health;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * A thread with an entry in the queue. The leader fills in the fields, then calls {@link #finish}.
 */
final class Appender {
  private enum Turn {
    WAITING,
    LEADING,
    FINISHED
  }

  final Log.Entry entry;
  long position;
  boolean applied;

  /** Why its group failed, if that was after the group began to be written. */
  @Nullable Throwable failure;

  private final Thread thread = Thread.currentThread();
  private volatile Turn turn = Turn.WAITING;

  Appender(Log.Entry entry) {
    this.entry = entry;
  }

  /** Waits, whatever interrupts come, and returns whether it must lead. */
  boolean awaitTurn() {
    boolean interrupted = false;
    while (turn == Turn.WAITING) {
      LockSupport.park(this);
      interrupted |= Thread.interrupted();
    }
    if (interrupted) {
      thread.interrupt();
    }
    return turn == Turn.LEADING;
  }

  void promote() {
    wake(Turn.LEADING);
  }

  void finish() {
    wake(Turn.FINISHED);
  }

  /** Throws unless the entry was applied. */
  void report(Health health) {
    if (applied) {
      return;
    }
    if (failure != null) {
      throw new OutcomeUnknownException(
          "The store failed while this was being recorded, so it may or may not have taken effect. Open the store again to see which: "
              + failure,
          failure);
    }
    health.check();
    throw new AssertionError("An entry is passed over only after a failure");
  }

  private void wake(Turn next) {
    turn = next;
    if (!thread.equals(Thread.currentThread())) {
      LockSupport.unpark(thread);
    }
  }
}
