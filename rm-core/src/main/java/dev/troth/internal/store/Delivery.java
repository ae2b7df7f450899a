package dev.troth.internal.store;

import dev.troth.ActionHandler;
import dev.troth.Durability;
import dev.troth.TrothException;
import dev.troth.internal.io.Heap;
import dev.troth.internal.io.Text;
import dev.troth.internal.io.Threads;
import dev.troth.internal.txn.Client;
import dev.troth.internal.txn.StoredAction;
import dev.troth.internal.txn.StoredActions;
import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** The thread that gives one handler its actions, in the order in which they committed. */
final class Delivery implements ActionHandler.Registration {
  private static final System.Logger LOGGER = System.getLogger("dev.troth");
  private static final long FIRST_PAUSE = TimeUnit.MILLISECONDS.toNanos(100);
  private static final long LONGEST_PAUSE = TimeUnit.MINUTES.toNanos(1);

  /** How long a handler may take to finish before it is interrupted. */
  private static final Duration GRACE = Duration.ofSeconds(1);

  /** The failures on one action, and when by {@link System#nanoTime} to try it again. */
  record Trouble(long action, long failures, Throwable last, long retryAt) {}

  final Client owner;
  private final String name;
  private final ActionHandler handler;
  private final StoredActions actions;
  private final Runnable onEnd;
  private final Thread thread;

  /** Not the thread's own permit, which a wait inside the store or the handler would use up. */
  private final Semaphore wakeUps = new Semaphore(0);

  private volatile boolean stopped;
  private volatile @Nullable Trouble trouble;

  private final class DeliveryThread extends Thread {
    DeliveryThread(String threadName) {
      super(null, null, threadName, 0, false);
      // On newer JDKs, a thread that inherits no thread-locals does not inherit this either.
      setContextClassLoader(Thread.currentThread().getContextClassLoader());
      setDaemon(true);
    }

    @Override
    public void run() {
      deliverAll();
    }
  }

  Delivery(
      Client owner,
      String name,
      ActionHandler handler,
      StoredActions actions,
      String threadPrefix,
      Runnable onEnd) {
    this.owner = owner;
    this.name = name;
    this.handler = handler;
    this.actions = actions;
    this.onEnd = onEnd;
    this.thread = new DeliveryThread(threadPrefix + Text.escape(name));
  }

  void start() {
    try {
      thread.start();
    } catch (OutOfMemoryError e) {
      onEnd.run();
      throw e;
    }
  }

  void wake() {
    if (wakeUps.availablePermits() == 0) {
      wakeUps.release();
    }
  }

  @Nullable Trouble troubleWith(long action) {
    Trouble known = trouble;
    return known != null && known.action == action ? known : null;
  }

  void signalStop() {
    stopped = true;
    wakeUps.release();
  }

  @Override
  public void close() {
    signalStop();
    // Two handlers that waited for each other would wait for ever.
    if (!(Thread.currentThread() instanceof DeliveryThread)) {
      Threads.join(thread, GRACE, thread::interrupt);
    }
  }

  private void deliverAll() {
    try {
      boolean wasCutShort = false;
      while (!stopped && owner.isOpen()) {
        try {
          if (wasCutShort) {
            LockSupport.parkNanos(FIRST_PAUSE);
            Heap.requireRoom();
          }
          long pause = step();
          Thread.interrupted();
          if (pause > 0 && !stopped) {
            sleep(pause);
          }
          wasCutShort = false;
        } catch (Error e) {
          wasCutShort = true; // The heap is full for now, and the action stays stored.
        }
      }
    } finally {
      onEnd.run();
    }
  }

  /** Delivers the oldest action if it is due, and returns how long there is nothing to do. */
  private long step() {
    try {
      StoredAction action = actions.next(name);
      if (action == null) {
        return LONGEST_PAUSE;
      }
      Trouble known = troubleWith(action.id());
      long pause = known == null ? 0 : known.retryAt - System.nanoTime();
      if (pause <= 0 && deliver(action, known)) {
        actions.finish(action, Durability.SOFT);
      }
      return pause;
    } catch (TrothException e) {
      if (owner.isOpen()) {
        LOGGER.log(
            System.Logger.Level.ERROR,
            "The actions for " + Text.quote(name) + " cannot be read",
            e);
      }
      return owner.isOpen() ? LONGEST_PAUSE : 0;
    }
  }

  private boolean deliver(StoredAction action, @Nullable Trouble before) {
    try {
      handler.handle(action.id(), action.payload());
      return true;
    } catch (Exception | Error e) {
      long failures = before == null ? 1 : before.failures + 1;
      long pause = Math.min(LONGEST_PAUSE, FIRST_PAUSE << Math.min(failures - 1, Short.SIZE));
      trouble = new Trouble(action.id(), failures, e, System.nanoTime() + pause);
      if (!stopped) {
        LOGGER.log(
            System.Logger.Level.WARNING,
            "The handler "
                + Text.quote(name)
                + " failed on action "
                + action.id()
                + " (attempt "
                + failures
                + "), and is tried again in "
                + TimeUnit.NANOSECONDS.toMillis(pause)
                + " ms",
            e);
      }
      return false;
    }
  }

  private void sleep(long nanos) {
    try {
      if (wakeUps.tryAcquire(nanos, TimeUnit.NANOSECONDS)) {
        wakeUps.drainPermits();
      }
    } catch (InterruptedException e) {
      // The loop looks again at whether it should stop.
    }
  }
}
