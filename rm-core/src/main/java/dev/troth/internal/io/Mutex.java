package dev.troth.internal.io;

import static java.util.Objects.requireNonNull;

import java.util.LinkedHashSet;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A reentrant lock that no Error can leave held.
 *
 * <p>Releasing one of the JDK's locks is a call, and a call fails when the stack is full. Here it
 * is an assignment in the frame that took the lock. Waking the next thread may still fail, so
 * waiters also look again by themselves. A thread may wait while it holds this, which in {@code
 * synchronized} would pin a virtual thread.
 */
public final class Mutex {
  private static final AtomicReferenceFieldUpdater<Mutex, @Nullable Thread> OWNER =
      AtomicReferenceFieldUpdater.newUpdater(Mutex.class, Thread.class, "owner");

  private volatile @Nullable Thread owner;

  /** In order of arrival. Null until the first has come, and guarded by this object's monitor. */
  private @Nullable Set<Thread> waiters;

  private volatile boolean hasWaiters;

  /** Runs an action under the lock. An interrupt does not end the wait for it. */
  public <T extends @Nullable Object> T call(Supplier<T> action) {
    Thread self = Thread.currentThread();
    if (owner == self) {
      return action.get();
    }
    try {
      if (!OWNER.compareAndSet(this, null, self)) {
        await(self);
      }
      return action.get();
    } finally {
      if (owner == self) {
        owner = null;
      }
      try {
        if (hasWaiters) {
          wakeFirst();
        }
      } catch (Error e) {
        // It wakes by itself, and the action's own result must stand.
      }
    }
  }

  /** Like {@link #call}, for an action with no result. */
  public void run(Runnable action) {
    call(
        () -> {
          action.run();
          return this;
        });
  }

  /** Returns whether another thread held it a moment ago. */
  public boolean isHeldByAnother() {
    Thread holder = owner;
    return holder != null && holder != Thread.currentThread();
  }

  private void await(Thread self) {
    Threads.await(
        () -> {
          setWaiting(self, true);
          return OWNER.compareAndSet(this, null, self);
        });
    setWaiting(self, false);
  }

  private synchronized void setWaiting(Thread thread, boolean waits) {
    if (waiters == null) {
      waiters = new LinkedHashSet<>();
    }
    if (waits) {
      waiters.add(thread);
    } else {
      waiters.remove(thread);
    }
    hasWaiters = !waiters.isEmpty();
  }

  private void wakeFirst() {
    Thread first = null;
    synchronized (this) {
      if (hasWaiters) {
        first = requireNonNull(waiters).iterator().next();
        setWaiting(first, false);
      }
    }
    LockSupport.unpark(first);
  }
}
