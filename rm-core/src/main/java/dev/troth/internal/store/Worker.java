package dev.troth.internal.store;

import dev.troth.internal.io.Health;
import dev.troth.internal.io.Threads;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;

/** A thread that runs one task at intervals, and sooner when it is woken. */
final class Worker implements AutoCloseable {
  private final Thread thread;
  private volatile boolean stopped;

  /**
   * Makes the thread without starting it. An exception from the task fails the engine. After an
   * Error it only waits for the next round: a step that cannot be repeated guards itself.
   */
  Worker(String name, Duration interval, Runnable task, Health health) {
    long nanos = interval.toNanos();
    Runnable round =
        () -> {
          try {
            task.run();
          } catch (RuntimeException e) {
            // A try-with-resources that meets the same Error twice wraps it.
            if (!(e.getCause() instanceof Error)) {
              health.fail(e);
            }
          }
        };
    // It takes nothing from the opener that could keep an application's class loader alive.
    thread = new Thread(null, () -> repeat(round, nanos), name, 0, false);
    thread.setContextClassLoader(Worker.class.getClassLoader());
    thread.setDaemon(true);
  }

  private void repeat(Runnable round, long intervalNanos) {
    boolean due = false;
    while (!stopped) {
      try {
        due = !due;
        if (due) {
          round.run();
        } else {
          Thread.interrupted(); // A stray interrupt would turn the pause into a spin.
          LockSupport.parkNanos(intervalNanos);
        }
      } catch (Error e) {
        // The heap is full for now. Even the pause may need some, the first time.
      }
    }
  }

  void start() {
    thread.start();
  }

  void wake() {
    LockSupport.unpark(thread);
  }

  /** Returns when the thread is gone, whatever interrupts come. */
  @Override
  public void close() {
    stopped = true;
    wake();
    Threads.join(thread, Duration.ofMillis(10), this::wake);
  }
}
