package dev.troth.internal.lock;

import static java.util.Objects.requireNonNull;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * The requests that wait, and how each wait ends. Guarded by the lock manager's monitor.
 *
 * <p>Each request watches one thing that is in its way, an earlier request or a holder, and is
 * looked at again only when that goes. So a release costs the same however many others wait.
 */
final class WaitQueue {
  /** After so long in doubt, a transaction's waiters stop holding up those behind them. */
  private static final long PATIENCE = 200_000_000;

  private final Object monitor;
  private final Requests all = new Requests();

  /**
   * Those that have left their place to later ones, because they wait for a transaction in doubt.
   */
  private final Requests standingAside = new Requests();

  /** Those whose way may have become clear. */
  private final Requests toExamine = new Requests();

  /** Those that may have become part of a cycle. */
  private final Requests suspects = new Requests();

  /** The owners that are in doubt, oldest first. */
  final Set<Owner> inDoubt = new LinkedHashSet<>();

  /** Whether all requests are refused, those that wait too. */
  boolean stopped;

  WaitQueue(Object monitor) {
    this.monitor = monitor;
  }

  Requests all() {
    return all;
  }

  /** Puts in a request that could not be granted at once. */
  void add(Request request) {
    request.watchers = new Requests();
    request.owner().waiting.add(request);
    request.isWaiting = true;
    all.add(request);
    for (Owner at = request.owner(); at != null; at = at.parent) {
      at.waitingWithin.add(request);
    }
    takePlace(request);
    if (!standingAside.isEmpty() || Deadlocks.mayBeWaitedFor(request, all.size())) {
      suspects.add(request);
    }
    toExamine.add(request);
  }

  /** Waits outside the monitor until the request is granted, which gives null, or refused. */
  @Nullable Refusal await(Request request, long timeoutNanos) {
    long start = System.nanoTime();
    while (true) {
      long remaining = timeoutNanos - (System.nanoTime() - start);
      synchronized (monitor) {
        if (request.isWaiting) {
          review(request, remaining);
        }
        if (!request.isWaiting) {
          // It may have been granted and then released by another thread before this one woke.
          return stopped || request.owner().isSealed() ? Refusal.CANCELLED : request.refusal;
        }
      }
      LockSupport.parkNanos(this, Math.min(remaining, PATIENCE));
    }
  }

  /** What a waiting thread does for itself each time that it wakes. */
  private void review(Request request, long remainingNanos) {
    if (stopped || request.owner().isSealed()) {
      end(request, Refusal.CANCELLED);
      return;
    }
    if (request.queue != null && waitsForLongDoubt(request)) {
      standingAside.add(request);
      leavePlace(request);
    }
    toExamine.add(request);
    settle();
    if (request.isWaiting && (remainingNanos <= 0 || request.thread.isInterrupted())) {
      end(
          request,
          request.refuse(remainingNanos <= 0 ? Refusal.Reason.TIMEOUT : Refusal.Reason.INTERRUPT));
      settle();
    }
  }

  /** Notes that an owner has got a lock. Others may now wait for it, and so for its requests. */
  void gained(Owner owner) {
    toExamine.addAll(owner.waiting); // One may just have become an upgrade.
    if (owner.waitingWithin.size() < all.size()) {
      suspects.addAll(owner.waitingWithin);
    }
  }

  /** Notes that an owner has given up its locks. */
  void released(Owner owner) {
    toExamine.addAll(owner.watchers);
  }

  /** Ends the waits of an owner itself. */
  void cancel(Owner owner) {
    while (!owner.waiting.isEmpty()) {
      end(owner.waiting.first(), Refusal.CANCELLED);
    }
  }

  /** Grants what can be granted, and leaves no cycle. Every change to the locks ends with this. */
  void settle() {
    while (!toExamine.isEmpty() || !suspects.isEmpty()) {
      if (!toExamine.isEmpty()) {
        Request request = toExamine.first();
        examine(request);
        toExamine.remove(request);
        continue;
      }
      Request suspect = suspects.first();
      List<Deadlocks.Wait> cycle = suspect.isWaiting ? Deadlocks.findCycle(suspect) : List.of();
      if (cycle.isEmpty()) {
        suspects.remove(suspect);
      } else {
        breakCycle(cycle);
      }
    }
  }

  private void examine(Request request) {
    if (!request.isWaiting || request.owner().isSealed()) {
      end(request, request.isWaiting ? Refusal.CANCELLED : request.refusal);
      return;
    }
    if (request.queue == null && !waitsForLongDoubt(request)) {
      suspects.add(request); // Back in its place, it may close a cycle.
      takePlace(request);
      standingAside.remove(request);
    }
    Request earlier = request.findEarlier(other -> true);
    // One that stands aside gets its place back as soon as the doubt ends.
    Owner holder =
        request.queue == null
            ? request.findHolder(WaitQueue::isLongInDoubt)
            : earlier == null ? request.findHolder(owner -> true) : null;
    if (holder != null || earlier != null) {
      watch(request, holder != null ? holder.watchers : requireNonNull(earlier).watchers);
    } else {
      request.holdings.add(request.target, request.mode.bit);
      end(request, null);
      gained(request.owner());
    }
  }

  private void breakCycle(List<Deadlocks.Wait> cycle) {
    for (Deadlocks.Wait wait : cycle) {
      if (wait.holder() == null) { // The order of a queue is not worth a rollback.
        toExamine.add(wait.from());
        wait.from().overtakes = true;
        return;
      }
    }
    Request victim = Deadlocks.chooseVictim(cycle);
    end(victim, victim.refuse(Refusal.Reason.DEADLOCK));
  }

  /** Takes a request out, with a refusal or, if it was granted, with none. May be repeated. */
  private void end(Request request, @Nullable Refusal refusal) {
    leavePlace(request);
    request.refusal = refusal;
    request.isWaiting = false;
    watch(request, null);
    standingAside.remove(request);
    for (Owner at = request.owner(); at != null; at = at.parent) {
      at.waitingWithin.remove(request);
    }
    all.remove(request);
    request.owner().waiting.remove(request);
    if (request.thread != Thread.currentThread()) {
      LockSupport.unpark(request.thread);
    }
  }

  private static void takePlace(Request request) {
    request.queue = request.holdings.table.queueFor(request.target);
    request.queue.add(request);
  }

  private void leavePlace(Request request) {
    RequestQueue queue = request.queue;
    if (queue != null) {
      toExamine.addAll(requireNonNull(request.watchers));
      queue.remove(request);
      request.queue = null;
      if (queue.isEmpty()) {
        requireNonNull(request.holdings.table.wanted).remove(queue);
      }
    }
  }

  private static void watch(Request request, @Nullable Requests watchers) {
    if (request.watched != null) {
      request.watched.remove(request);
    }
    request.watched = watchers;
    if (watchers != null) {
      watchers.add(request);
    }
  }

  private boolean waitsForLongDoubt(Request request) {
    return !inDoubt.isEmpty()
        && isLongInDoubt(inDoubt.iterator().next())
        && request.findHolder(WaitQueue::isLongInDoubt) != null;
  }

  private static boolean isLongInDoubt(Owner holder) {
    return holder.preparedId != null && System.nanoTime() - holder.preparedAtNanos >= PATIENCE;
  }
}
