package dev.troth.internal.log;

import dev.troth.internal.io.Health;
import dev.troth.internal.io.Threads;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** A thread with an entry for the log, and how far the entry has got. */
final class Appender {
  final Log.Entry entry;

  /** The one that came next, in the queue and then in its group. */
  @Nullable Appender next;

  long position;
  boolean queued;

  /** Set before the first byte of its group is written. From then on the entry may be stored. */
  volatile boolean begun;

  volatile boolean applied;

  /** Whether its thread has returned or thrown, and so will do nothing more for the others. */
  volatile boolean hasLeft;

  private final Thread thread = Thread.currentThread();

  Appender(Log.Entry entry) {
    this.entry = entry;
  }

  /** Waits, whatever interrupts come, and returns whether it must lead. */
  boolean awaitTurn(GroupQueue queue, Health health) {
    Threads.await(
        () ->
            applied
                || queue.isLedBy(this)
                || queue.isAbandoned()
                || (health.hasFailed() && !begun));
    return queue.isLedBy(this);
  }

  void wake() {
    if (thread != Thread.currentThread()) {
      LockSupport.unpark(thread);
    }
  }
}
