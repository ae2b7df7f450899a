package dev.troth.xa.internal;

import org.jspecify.annotations.Nullable;

/**
 * A reentrant lock that no Error can leave held. Releasing one of the JDK's locks takes a call,
 * which fails when the stack is full. Waiters poll, so this is for locks that are seldom contended.
 */
public final class Mutex {
  private volatile @Nullable Thread owner;

  /** Whether a thread is polling. A newcomer then waits too, or it would always come first. */
  private volatile boolean contended;

  /** What runs under the lock. */
  public interface Guarded<T, E extends Exception> {
    T run() throws E;
  }

  /** Runs work under the lock. An interrupt does not end the wait for it. */
  public <T, E extends Exception> T call(Guarded<T, E> work) throws E {
    Thread self = Thread.currentThread();
    if (owner == self) {
      return work.run();
    }
    try {
      if (contended) {
        contended = false;
        Uninterruptibly.pause();
      }
      if (!take(self)) {
        Uninterruptibly.await(() -> take(self));
      }
      return work.run();
    } finally {
      if (owner == self) {
        owner = null;
      }
    }
  }

  /** Like {@link #call}, for work with no result. */
  public void run(Runnable work) {
    call(
        () -> {
          work.run();
          return this;
        });
  }

  public boolean isHeld() {
    return owner != null;
  }

  public boolean isHeldByThisThread() {
    return owner == Thread.currentThread();
  }

  private synchronized boolean take(Thread self) {
    contended = owner != null;
    if (!contended) {
      owner = self;
    }
    return owner == self;
  }
}
