package dev.troth.internal.lock;

import org.jspecify.annotations.Nullable;

/** The locks of one table that are held or waited for. */
final class TableLocks {
  final String name;
  final TargetIndex<Lock> held = new TargetIndex<>(Lock::new);

  /** Null until the first request has to wait. */
  @Nullable TargetIndex<RequestQueue> wanted;

  /** How many owners have {@link Holdings} here. */
  int users;

  TableLocks(String name) {
    this.name = name;
  }

  RequestQueue queueFor(Target target) {
    if (wanted == null) {
      wanted = new TargetIndex<>(RequestQueue::new);
    }
    return wanted.entry(target);
  }

  /** Forgets a lock if nobody holds it. */
  void tidy(Lock lock) {
    if (lock.isFree()) {
      held.remove(lock);
    }
  }
}
