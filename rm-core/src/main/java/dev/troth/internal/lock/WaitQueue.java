package dev.troth.internal.lock;

import static java.util.Objects.requireNonNull;

import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** The requests that wait, and how each wait ends. Guarded by the lock manager's mutex. */
final class WaitQueue {
  /** After so long in doubt, a transaction's waiters stop holding up those behind them. */
  private static final long PATIENCE = TimeUnit.MILLISECONDS.toNanos(200);

  private final ReentrantLock mutex;

  /** Waiting requests that may have become part of a cycle. */
  private final Set<Request> suspects = new LinkedHashSet<>();

  WaitQueue(ReentrantLock mutex) {
    this.mutex = mutex;
  }

  /** Waits until the request is granted, which gives null, or refused. */
  @Nullable Refusal await(Request request, long timeoutNanos) {
    long start = System.nanoTime();
    Condition wakeUp = mutex.newCondition();
    request.wakeUp = wakeUp;
    request.lock.requests.add(request);
    request.holdings.table.requests.add(request);
    request.owner().familyRequests.add(request);
    if (Deadlocks.mayBeWaitedFor(request)) {
      suspects.add(request);
    }
    for (breakDeadlocks(); request.isWaiting(); breakDeadlocks()) {
      long remaining = timeoutNanos - (System.nanoTime() - start);
      if (remaining <= 0) {
        refuse(request, request.refuse(Refusal.Reason.TIMEOUT));
      } else if (Thread.currentThread().isInterrupted()) {
        refuse(request, request.refuse(Refusal.Reason.INTERRUPT));
      } else if (request.standsAside != (request.findHolder(WaitQueue::isStuckInDoubt) != null)) {
        request.standsAside = !request.standsAside;
        serve(request.holdings.table);
        suspects.add(request); // Back in its place, it may close a cycle.
      } else {
        sleep(wakeUp, Math.min(remaining, PATIENCE));
      }
    }
    return request.refusal;
  }

  /** Gives a request its lock. Others may now wait for its owner, and so for its relatives. */
  void grant(Request request) {
    request.holdings.add(request.lock, request.mode.bit);
    if (!request.owner().familyRequests.isEmpty()) {
      suspects.addAll(request.owner().familyRequests);
    }
  }

  /**
   * Grants what can be granted in a table. Granting never clears the way for an earlier request.
   */
  void serve(TableLocks table) {
    if (table.requests.isEmpty()) {
      return;
    }
    for (Request request : List.copyOf(table.requests)) {
      if (request.isGrantable()) {
        wake(request);
        grant(request);
      }
    }
  }

  void refuse(Request request, Refusal refusal) {
    withdraw(request, refusal);
    serve(request.holdings.table);
  }

  /** Refuses a request without serving those behind it. */
  void withdraw(Request request, Refusal refusal) {
    request.refusal = refusal;
    wake(request);
    request.holdings.table.tidy(request.lock);
  }

  void suspect(Collection<Request> requests) {
    suspects.addAll(requests);
  }

  /** Leaves no cycle. Every change to the locks ends with this. */
  void breakDeadlocks() {
    while (!suspects.isEmpty()) {
      Request suspect = suspects.iterator().next();
      List<Deadlocks.Wait> cycle = suspect.isWaiting() ? Deadlocks.findCycle(suspect) : List.of();
      if (cycle.isEmpty()) {
        suspects.remove(suspect);
      } else {
        breakCycle(cycle);
      }
    }
  }

  private void breakCycle(List<Deadlocks.Wait> cycle) {
    for (Deadlocks.Wait wait : cycle) {
      if (wait.holder() == null) { // The order of a queue is not worth a rollback.
        wait.from().overtake(wait.to());
        serve(wait.from().holdings.table);
        return;
      }
    }
    Request victim = Deadlocks.chooseVictim(cycle);
    refuse(victim, victim.refuse(Refusal.Reason.DEADLOCK));
  }

  private static void wake(Request request) {
    requireNonNull(request.wakeUp).signal();
    request.wakeUp = null;
    request.lock.requests.remove(request);
    request.holdings.table.requests.remove(request);
    request.owner().familyRequests.remove(request);
  }

  private static boolean isStuckInDoubt(Owner holder) {
    return holder.preparedId != null && System.nanoTime() - holder.preparedAtNanos >= PATIENCE;
  }

  @SuppressWarnings("WaitNotInLoop") // The caller loops.
  private static void sleep(Condition wakeUp, long nanos) {
    try {
      wakeUp.awaitNanos(nanos);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
