package dev.troth.internal.table;

import java.util.concurrent.locks.ReentrantLock;
import java.util.concurrent.locks.StampedLock;

/** Lets in many readers or one writer. A waiting writer stops new readers, so it cannot starve. */
final class Latch {
  private final StampedLock lock = new StampedLock();
  private final ReentrantLock turnstile = new ReentrantLock();

  @SuppressWarnings("LockNotBeforeTry") // The turnstile is only passed through.
  long lockShared() {
    if (turnstile.isLocked()) {
      turnstile.lock();
      turnstile.unlock();
    }
    return lock.readLock();
  }

  long lockExclusive() {
    long stamp = lock.tryWriteLock();
    if (stamp != 0) {
      return stamp;
    }
    turnstile.lock();
    try {
      return lock.writeLock();
    } finally {
      turnstile.unlock();
    }
  }

  void unlock(long stamp) {
    lock.unlock(stamp);
  }
}
