package dev.troth.internal.lock;

import static java.util.Objects.requireNonNull;

import dev.troth.internal.io.HeapShare;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** The locks of one store. Thread-safe. */
public final class LockManager {
  /** Locks live on the heap, so there is a number past which an owner must have the table. */
  private static final int LOWEST_CEILING = 100_000;

  private static final int BYTES_PER_LOCK = 160;
  private static final int COUNTING_INTERVAL = 256;

  private final long timeoutNanos;
  private final int escalation;
  private final long ceiling;
  private final WaitQueue queue = new WaitQueue(this);
  private final Map<String, TableLocks> tables = new HashMap<>();
  private long arrivals;
  private long waits;

  public LockManager(Duration timeout, int escalation) {
    this.timeoutNanos = TimeUnit.NANOSECONDS.convert(timeout);
    this.escalation = escalation;
    this.ceiling = Math.max(LOWEST_CEILING, 10L * escalation);
  }

  /** Takes a lock, waiting if need be. Returns null if it was granted. */
  public @Nullable Refusal acquire(Owner owner, String table, Target target, LockMode mode) {
    for (Request waiting = request(owner, table, target, mode);
        waiting != null;
        waiting = request(owner, table, target, mode)) {
      Refusal refusal = queue.await(waiting, timeoutNanos);
      if (refusal != null) {
        return waiting.isForCeiling ? explainCeiling(refusal) : refusal;
      }
    }
    return null;
  }

  /**
   * Takes what needs no wait. Returns null if the owner has the lock now, and otherwise a request
   * to wait for before asking again.
   */
  synchronized @Nullable Request request(Owner owner, String table, Target target, LockMode mode) {
    if (owner.isSealed() || queue.stopped) {
      // It belongs to no table, and the wait for it ends at once as cancelled.
      return new Request(new Holdings(owner, new TableLocks(table)), target, mode, arrivals);
    }
    owner.lastThread = Thread.currentThread().getId();
    owner.root.lastThread = owner.lastThread;
    Holdings holdings = holdings(owner, table);
    Request waiting =
        !(target instanceof Target.Whole) && hasReachedCeiling(holdings)
            ? takeTable(holdings, mode)
            : takeWithIntent(holdings, target, mode);
    queue.settle();
    return waiting;
  }

  /** Hands a child's locks to its parent. If this throws, the parent must not commit. */
  public synchronized void passToParent(Owner child) {
    Owner parent = requireNonNull(child.parent);
    if (!child.isSealed()) {
      parent.lastThread = child.lastHoldings == null ? parent.lastThread : child.lastThread;
      for (Holdings held = child.lastHoldings; held != null; held = held.previous) {
        holdings(parent, held.table.name).inherit(held);
      }
    }
    Holdings last = child.lastHoldings;
    drop(child);
    for (Holdings held = last; held != null && !parent.isSealed(); held = held.previous) {
      escalate(holdings(parent, held.table.name));
    }
    if (last != null) {
      queue.gained(parent); // All others now wait for the parent's whole subtree.
    }
    queue.settle();
  }

  /**
   * Frees all locks of a top-level owner's family, or of a child that has no live children, and
   * ends their waits. If this throws, it can be repeated.
   */
  public synchronized void release(Owner owner) {
    owner.sealed = true;
    while (owner.parent == null && owner.nextRelative != owner) {
      drop(owner.nextRelative);
    }
    drop(owner);
    if (owner.preparedId != null) {
      queue.inDoubt.remove(owner);
    }
    queue.settle();
  }

  /** Marks an owner as prepared, ends its waits, and returns the locks that it keeps. */
  public synchronized List<HeldLock> prepare(Owner owner, String id) {
    owner.sealed = true;
    queue.cancel(owner);
    owner.preparedAtNanos = System.nanoTime();
    owner.preparedId = id;
    queue.inDoubt.add(owner);
    queue.settle();
    List<HeldLock> locks = new ArrayList<>();
    for (Holdings held : owner.holdings.values()) {
      for (Lock lock : held.all()) {
        int modes = lock.modesOf(owner);
        if (modes != 0) {
          locks.add(new HeldLock(held.table.name, lock.target, modes));
        }
      }
    }
    return locks;
  }

  /** Gives a recovered transaction its locks back, before any other work is admitted. */
  public synchronized Owner restore(String id, List<HeldLock> locks) {
    Owner owner = new Owner(0);
    prepare(owner, id);
    for (HeldLock lock : locks) {
      holdings(owner, lock.table()).add(lock.target(), lock.modes());
    }
    return owner;
  }

  /** Returns how many requests were not granted at once. */
  public synchronized long waits() {
    return waits;
  }

  public synchronized List<Waiter> waiters() {
    List<Waiter> waiters = new ArrayList<>();
    queue.all().forEach(request -> waiters.add(Waiter.of(request)));
    return waiters;
  }

  /** Ends all waits and refuses all further requests. */
  public synchronized void stop() {
    queue.stopped = true;
    queue.all().forEach(request -> LockSupport.unpark(request.thread));
  }

  /** Takes what needs no wait, and returns the request that has to wait, if any. */
  private @Nullable Request takeWithIntent(Holdings holdings, Target target, LockMode mode) {
    if (target instanceof Target.Whole || mode.isImpliedBy(holdings.wholeModes())) {
      return take(holdings, Target.WHOLE, mode);
    }
    Request waiting = take(holdings, Target.WHOLE, mode.intent());
    if (waiting == null) {
      waiting = take(holdings, target, mode);
    }
    if (waiting == null) {
      escalate(holdings);
    }
    return waiting;
  }

  /** Returns null if the owner has the lock now, and otherwise its waiting request. */
  private @Nullable Request take(Holdings holdings, Target target, LockMode mode) {
    if (tryTake(holdings, target, mode)) {
      return null;
    }
    waits++;
    Request request = new Request(holdings, target, mode, arrivals++);
    queue.add(request);
    return request;
  }

  private boolean tryTake(Holdings holdings, Target target, LockMode mode) {
    if (target instanceof Target.Whole && mode.isImpliedBy(holdings.wholeModes())) {
      return true;
    }
    Lock lock = null;
    if (target instanceof Target.Span span) {
      if (holdings.trim(span.span()).isEmpty()) {
        return true;
      }
    } else {
      lock = holdings.table.held.entry(target);
      if (lock != holdings.table.held.whole && mode.isImpliedBy(lock.modesOf(holdings.owner))) {
        return true;
      }
    }
    if (!new Request(holdings, target, mode, arrivals).isGrantable(lock)) {
      if (lock != null) {
        holdings.table.tidy(lock);
      }
      return false;
    }
    if (lock == null) {
      holdings.add(target, mode.bit);
    } else {
      holdings.add(lock, mode.bit);
    }
    queue.gained(holdings.owner);
    return true;
  }

  /**
   * Trades many locks for one on the table, if that needs no wait. Waiting would let one key that
   * is in doubt stop every large transaction in its table.
   */
  private void escalate(Holdings holdings) {
    int count = holdings.parts();
    // The list of tables is locked by name, and those who create other tables must stay free to.
    if (holdings.table.name.isEmpty()
        || (count <= escalation && !hasTooManyInAll(holdings))
        || (holdings.refusedAt > 0 && count <= holdings.refusedAt + escalation / 8)) {
      return;
    }
    if (tryTake(holdings, Target.WHOLE, covering(holdings))) {
      holdings.releaseParts();
    } else {
      holdings.refusedAt = count;
    }
  }

  /** Now and then, asks whether an owner's locks in all tables take too much of the heap. */
  private static boolean hasTooManyInAll(Holdings holdings) {
    if (holdings.parts() == 0 || holdings.parts() % COUNTING_INTERVAL != 0) {
      return false;
    }
    long parts = 0;
    for (Holdings held = holdings.owner.lastHoldings; held != null; held = held.previous) {
      parts += held.parts();
    }
    return parts * BYTES_PER_LOCK > HeapShare.forLocks();
  }

  /** Counts what the top-level owner would have if this one and its ancestors committed. */
  private boolean hasReachedCeiling(Holdings holdings) {
    if (holdings.table.held.size() < ceiling) {
      return false;
    }
    long parts = 0;
    for (Owner at = holdings.owner; at != null; at = at.parent) {
      Holdings held = at.holdings.get(holdings.table.name);
      parts += held == null ? 0 : held.parts();
    }
    return parts >= ceiling;
  }

  /** Like {@link #take}, for a lock on the table that stands for all the owner's others too. */
  private @Nullable Request takeTable(Holdings holdings, LockMode wanted) {
    Request waiting =
        take(
            holdings,
            Target.WHOLE,
            wanted == LockMode.SHARED ? covering(holdings) : LockMode.EXCLUSIVE);
    if (waiting == null) {
      holdings.releaseParts();
    } else {
      waiting.isForCeiling = true;
    }
    return waiting;
  }

  private Refusal explainCeiling(Refusal refusal) {
    return new Refusal(
        refusal.reason(),
        "for which " + ceiling + " locks must become one on the table, " + refusal.blocker(),
        refusal.byOwnThread());
  }

  /** Returns the mode on the table that gives all that the locks on its parts do. */
  private static LockMode covering(Holdings holdings) {
    boolean writes = LockMode.INTENT_EXCLUSIVE.isImpliedBy(holdings.wholeModes());
    return writes ? LockMode.EXCLUSIVE : LockMode.SHARED;
  }

  private Holdings holdings(Owner owner, String name) {
    Holdings holdings = owner.holdings.get(name);
    if (holdings == null) {
      owner.joinRelatives();
      holdings = new Holdings(owner, tables.computeIfAbsent(name, TableLocks::new));
      holdings.table.users++;
      holdings.previous = owner.lastHoldings;
      owner.lastHoldings = holdings;
      owner.holdings.set(name, holdings);
    }
    return holdings;
  }

  /** Frees the locks of one owner. It allocates nothing unless requests wait or spans are held. */
  private void drop(Owner owner) {
    owner.sealed = true;
    queue.cancel(owner);
    for (Holdings held = owner.lastHoldings; held != null; held = held.previous) {
      if (held.table.users > 1) {
        held.releaseAll();
      } else {
        tables.remove(held.table.name, held.table); // That forgets all of its locks at once.
      }
      held.table.users--;
      owner.lastHoldings = held.previous;
    }
    queue.released(owner);
    owner.leaveRelatives();
    owner.holdings.clear();
  }
}
