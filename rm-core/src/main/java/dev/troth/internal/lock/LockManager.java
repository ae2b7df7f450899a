package dev.troth.internal.lock;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** The locks of one store. Thread-safe. */
public final class LockManager {
  /** Locks live on the heap, so there is a number past which an owner must have the table. */
  private static final int LOWEST_CEILING = 100_000;

  private final long timeoutNanos;
  private final int escalation;
  private final long ceiling;
  private final ReentrantLock mutex = new ReentrantLock();
  private final WaitQueue queue = new WaitQueue(mutex);
  private final Map<String, TableLocks> tables = new HashMap<>();
  private long arrivals;
  private final LongAdder waits = new LongAdder();
  private boolean stopped;

  public LockManager(Duration timeout, int escalation) {
    this.timeoutNanos = TimeUnit.NANOSECONDS.convert(timeout);
    this.escalation = escalation;
    this.ceiling = Math.max(LOWEST_CEILING, 10L * escalation);
  }

  /** Takes a lock, waiting if need be. Returns null if it was granted. */
  public @Nullable Refusal acquire(Owner owner, String table, Target target, LockMode mode) {
    mutex.lock();
    try {
      if (owner.sealed || stopped) {
        return Refusal.CANCELLED;
      }
      Holdings holdings = holdings(owner, table);
      if (mode.isImpliedBy(holdings.wholeModes())) {
        return null;
      }
      if (target instanceof Target.Whole) {
        return take(holdings, target, mode);
      }
      if (holdings.table.size() >= ceiling && holdings.partsWithAncestors() >= ceiling) {
        return awaitEscalation(holdings, mode);
      }
      Refusal refusal = null;
      if (!mode.intent().isImpliedBy(holdings.wholeModes())) {
        refusal = take(holdings, Target.WHOLE, mode.intent());
      }
      if (refusal == null) {
        refusal = take(holdings, target, mode);
      }
      if (refusal == null) {
        escalate(holdings);
      }
      return refusal;
    } finally {
      unlock();
    }
  }

  /** Hands a child's locks to its parent. */
  public void passToParent(Owner child) {
    mutex.lock();
    try {
      cancelRequests(child);
      for (Holdings held : child.holdings.values()) {
        Holdings heir = holdings(requireNonNull(child.parent), held.table.name);
        heir.inherit(held);
        escalate(heir);
        // Its siblings may go on, and all others now wait for the parent's whole subtree.
        leave(held);
        if (!child.familyRequests.isEmpty()) {
          queue.suspect(child.familyRequests);
        }
      }
    } finally {
      unlock();
    }
  }

  /** Frees all locks of an owner that has no live children, and ends its waits. */
  public void release(Owner owner) {
    mutex.lock();
    try {
      cancelRequests(owner);
      for (Holdings held : owner.holdings.values()) {
        if (held.table.users > 1) {
          held.releaseAll(); // Otherwise all of the table's locks are forgotten at once.
        }
        leave(held);
      }
    } finally {
      unlock();
    }
  }

  /** Marks an owner as prepared, ends its waits, and returns the locks that it keeps. */
  public List<HeldLock> prepare(Owner owner, String id) {
    mutex.lock();
    try {
      cancelRequests(owner);
      owner.preparedId = id;
      owner.preparedAtNanos = System.nanoTime();
      List<HeldLock> locks = new ArrayList<>();
      for (Holdings held : owner.holdings.values()) {
        for (Lock.Grant grant : held.all()) {
          locks.add(new HeldLock(held.table.name, grant.lock.target, grant.modes));
        }
      }
      return locks;
    } finally {
      unlock();
    }
  }

  /** Gives a recovered transaction its locks back, before any other work is admitted. */
  public Owner restore(String id, List<HeldLock> locks) {
    Owner owner = new Owner(0);
    prepare(owner, id);
    mutex.lock();
    try {
      for (HeldLock lock : locks) {
        Holdings holdings = holdings(owner, lock.table());
        holdings.add(holdings.table.lockFor(lock.target()), lock.modes());
      }
      return owner;
    } finally {
      unlock();
    }
  }

  /** Returns how many requests were not granted at once. */
  public long waits() {
    return waits.sum();
  }

  public List<Waiter> waiters() {
    mutex.lock();
    try {
      return tables.values().stream()
          .flatMap(table -> table.requests.stream())
          .map(Waiter::of)
          .toList();
    } finally {
      mutex.unlock();
    }
  }

  /** Ends all waits and refuses all further requests. */
  public void stop() {
    mutex.lock();
    try {
      stopped = true;
      for (TableLocks table : tables.values()) {
        List.copyOf(table.requests).forEach(request -> queue.withdraw(request, Refusal.CANCELLED));
      }
    } finally {
      unlock();
    }
  }

  private @Nullable Refusal take(Holdings holdings, Target target, LockMode mode) {
    Request request = new Request(holdings, holdings.table.lockFor(target), mode, arrivals++);
    if (request.isGrantable()) {
      queue.grant(request);
      if (!holdings.owner.familyRequests.isEmpty()) {
        queue.serve(holdings.table); // A relative's request may just have become an upgrade.
      }
      return null;
    }
    waits.increment();
    Refusal refusal = queue.await(request, timeoutNanos);
    // It may have been granted and then released by another thread before this one woke.
    return holdings.owner.sealed || stopped ? Refusal.CANCELLED : refusal;
  }

  /**
   * Trades many locks for one on the table, if that needs no wait. Waiting would let one key that
   * is in doubt stop every large transaction in its table.
   */
  private void escalate(Holdings holdings) {
    int count = holdings.parts.size();
    if (count <= escalation || count <= holdings.refusedAt + escalation / 8) {
      return;
    }
    Request request = new Request(holdings, holdings.table.whole, covering(holdings), arrivals++);
    if (request.isGrantable()) {
      queue.grant(request);
      holdings.releaseParts();
    } else {
      holdings.refusedAt = count;
    }
  }

  private @Nullable Refusal awaitEscalation(Holdings holdings, LockMode wanted) {
    Refusal refusal =
        take(
            holdings,
            Target.WHOLE,
            wanted == LockMode.SHARED ? covering(holdings) : LockMode.EXCLUSIVE);
    if (refusal != null) {
      return new Refusal(
          refusal.reason(),
          "for which " + ceiling + " locks must become one on the table, " + refusal.blocker());
    }
    // Another thread of the owner may have begun to write meanwhile.
    if (covering(holdings).isImpliedBy(holdings.wholeModes())) {
      holdings.releaseParts();
    }
    return null;
  }

  /** Returns the mode on the table that gives all that the locks on its parts do. */
  private static LockMode covering(Holdings holdings) {
    boolean writes = LockMode.INTENT_EXCLUSIVE.isImpliedBy(holdings.wholeModes());
    return writes ? LockMode.EXCLUSIVE : LockMode.SHARED;
  }

  private void cancelRequests(Owner owner) {
    owner.sealed = true;
    if (owner.familyRequests.isEmpty()) {
      return;
    }
    List<Request> own = owner.familyRequests.stream().filter(r -> r.owner() == owner).toList();
    own.forEach(request -> queue.withdraw(request, Refusal.CANCELLED));
    own.forEach(request -> queue.serve(request.holdings.table));
  }

  private Holdings holdings(Owner owner, String name) {
    Holdings holdings = owner.holdings.get(name);
    if (holdings == null) {
      TableLocks table = tables.computeIfAbsent(name, TableLocks::new);
      table.users++;
      holdings = new Holdings(owner, table);
      owner.holdings.set(name, holdings);
    }
    return holdings;
  }

  /** The owner forgets the table first, so that a release after a failure counts no user twice. */
  private void leave(Holdings held) {
    TableLocks table = held.table;
    held.owner.holdings.set(table.name, null);
    queue.serve(table);
    if (--table.users == 0) {
      tables.remove(table.name);
    }
  }

  private void unlock() {
    try {
      queue.breakDeadlocks();
    } finally {
      mutex.unlock();
    }
  }
}
