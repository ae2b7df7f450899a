package dev.troth.internal.lock;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Queue;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One search for a cycle through a waiting request.
 *
 * <p>A request waits for each earlier one that it queues behind, and for each conflicting holder. A
 * holder cannot finish before its descendants have, so waiting for it is waiting for every request
 * in its subtree. A prepared transaction has no requests, and so is never part of a cycle.
 *
 * <p>Of the requests for one target in one mode, the last waits for all that the others do, unless
 * it has an exemption. The search visits only that one, so a long queue costs no more than a short.
 */
final class Deadlocks {
  /**
   * Past so many locks for each waiter, to search is cheaper than to ask who waits for each lock.
   */
  private static final int LOCKS_ASKED_PER_WAITER = 4;

  private final Request start;
  private final Map<Request, Wait> reachedBy = new HashMap<>();
  private final Queue<Request> frontier = new ArrayDeque<>();
  private final Set<Owner> holdersSeen = new HashSet<>();

  /** For each queue of one mode, the arrival below which its requests need no visit. */
  private final IdentityHashMap<NavigableMap<Long, Request>, Long> covered =
      new IdentityHashMap<>();

  /**
   * One step of a cycle.
   *
   * @param holder whose lock is in the way, or null if {@code from} only queues behind {@code to}
   */
  record Wait(Request from, Request to, @Nullable Owner holder) {}

  private Deadlocks(Request start) {
    this.start = start;
  }

  /** Returns a short cycle through a waiting request, or an empty list. */
  static List<Wait> findCycle(Request start) {
    return new Deadlocks(start).search();
  }

  /**
   * Chooses the request whose owner is rolled back. An owner that waits has no children, so it is a
   * smallest subtree. Best is one that itself holds the contested lock, as its retry cannot form
   * the same cycle; then the most deeply nested, which loses least work; then the youngest.
   */
  static Request chooseVictim(List<Wait> cycle) {
    Comparator<Wait> preference =
        Comparator.<Wait, Boolean>comparing(wait -> wait.holder == wait.to.owner())
            .thenComparingInt(wait -> wait.to.owner().depth)
            .thenComparingLong(wait -> wait.to.owner().seniority);
    return Collections.max(cycle, preference).to;
  }

  /**
   * Returns false if certainly no queued request waits for a lock of this one's owner or ancestors.
   *
   * @param waiting how many requests wait in the whole store
   */
  static boolean mayBeWaitedFor(Request request, int waiting) {
    int asked = 0;
    for (Owner owner = request.owner();
        owner != null && owner.waitingWithin.size() < waiting;
        owner = owner.parent) {
      for (Holdings held = owner.lastHoldings; held != null; held = held.previous) {
        asked += 1 + held.parts();
        if (asked > (long) LOCKS_ASKED_PER_WAITER * waiting || isWaitedFor(held)) {
          return true;
        }
      }
    }
    return false;
  }

  private static boolean isWaitedFor(Holdings held) {
    TargetIndex<RequestQueue> wanted = held.table.wanted;
    if (wanted == null) {
      return false;
    }
    for (Lock lock : held.all()) {
      int modes = lock.modesOf(held.owner);
      Function<RequestQueue, @Nullable Request> outsider =
          queue ->
              queue.findLast(modes, Long.MAX_VALUE, other -> !other.owner().isWithin(held.owner));
      if (wanted.findRival(lock.target, modes, null, outsider) != null) {
        return true;
      }
    }
    return false;
  }

  private List<Wait> search() {
    frontier.add(start);
    while (!frontier.isEmpty() && !reachedBy.containsKey(start)) {
      visit(frontier.remove());
    }
    List<Wait> cycle = new ArrayList<>();
    for (Wait wait = reachedBy.get(start); wait != null; ) {
      cycle.add(wait);
      wait = wait.from == start ? null : reachedBy.get(wait.from);
    }
    return cycle;
  }

  private void visit(Request from) {
    from.findHolder(
        holder -> {
          if (holdersSeen.add(holder)) {
            holder.waitingWithin.forEach(to -> reach(new Wait(from, to, holder)));
          }
          return false;
        });
    from.findQueue(
        queue -> {
          queue.conflictingWith(from.mode.bit).forEach(requests -> followQueue(from, requests));
          return null;
        });
  }

  private void followQueue(Request from, NavigableMap<Long, Request> requests) {
    if (start.arrival < from.arrival && requests.containsKey(start.arrival) && from.heeds(start)) {
      reach(new Wait(from, start, null));
    }
    long lowest = covered.getOrDefault(requests, 0L);
    if (lowest >= from.arrival) {
      return;
    }
    boolean skippedAny = false;
    if (!requests.containsKey(from.arrival) || !from.hasNoExemption()) {
      for (Request to :
          requests.subMap(lowest, true, from.arrival, false).descendingMap().values()) {
        if (!from.heeds(to)) {
          skippedAny = true;
          continue;
        }
        reach(new Wait(from, to, null));
        if (to.hasNoExemption()) {
          break;
        }
      }
    }
    if (!skippedAny) {
      covered.put(requests, from.arrival);
    }
  }

  private void reach(Wait wait) {
    if (wait.to.isWaiting && reachedBy.putIfAbsent(wait.to, wait) == null) {
      frontier.add(wait.to);
    }
  }
}
