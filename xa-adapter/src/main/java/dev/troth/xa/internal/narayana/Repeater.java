package dev.troth.xa.internal.narayana;

import dev.troth.xa.internal.Uninterruptibly;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** Runs a task again and again on a thread that no failure ends. Thread-safe. */
final class Repeater {
  private static final long RETRY_NANOS = TimeUnit.SECONDS.toNanos(1);

  private final long intervalNanos;
  private final Runnable task;
  private final Runnable step = this::pauseAndRun;
  private final OwnThread thread;
  private volatile boolean woken;
  private volatile boolean stopped;
  private boolean failed;

  Repeater(String name, Duration interval, Runnable task) {
    this.intervalNanos = TimeUnit.NANOSECONDS.convert(interval);
    this.task = task;
    this.thread = new OwnThread(name, this::repeat);
  }

  void start() {
    thread.start();
  }

  /** Makes the task run once more without its pause. */
  void wake() {
    woken = true;
    LockSupport.unpark(thread);
  }

  void stop() {
    stopped = true;
    LockSupport.unpark(thread);
  }

  /** Returns when the thread is gone, unless it is the caller. */
  void awaitEnd() {
    Uninterruptibly.await(thread::isGoneOrCurrent);
  }

  private void repeat() {
    while (!stopped) {
      try {
        OwnThread.survive(step);
      } catch (Throwable e) {
        // Even the call can fail.
      }
    }
  }

  private void pauseAndRun() {
    long pause = failed && intervalNanos > RETRY_NANOS ? RETRY_NANOS : intervalNanos;
    long begun = System.nanoTime();
    for (long left = pause; left > 0 && !woken && !stopped; ) {
      LockSupport.parkNanos(left);
      Thread.interrupted(); // It would end every later pause at once.
      left = pause - (System.nanoTime() - begun);
    }
    if (!stopped) {
      woken = false;
      failed = true;
      task.run();
      failed = false;
    }
  }
}
