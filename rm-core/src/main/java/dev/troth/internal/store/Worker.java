package dev.troth.internal.store;

import dev.troth.internal.io.Health;
import dev.troth.internal.io.Threads;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;

/** A thread that runs one task at intervals, and sooner when it is woken. */
final class Worker implements AutoCloseable {
  private final Thread thread;
  private volatile boolean stopped;

  /** Makes the thread without starting it. If the task throws, the engine has failed. */
  Worker(String name, Duration interval, Runnable task, Health health) {
    Runnable loop =
        () -> {
          try {
            while (!stopped) {
              task.run();
              Thread.interrupted(); // A stray interrupt would turn the pause into a spin.
              if (!stopped) {
                LockSupport.parkNanos(interval.toNanos());
              }
            }
          } catch (RuntimeException | Error e) {
            health.fail(e);
          }
        };
    // It takes nothing from the opener that could keep an application's class loader alive.
    thread = new Thread(null, loop, name, 0, false);
    thread.setContextClassLoader(Worker.class.getClassLoader());
    thread.setDaemon(true);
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
