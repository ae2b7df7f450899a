package dev.troth.internal.lock;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Finds cycles among waiting requests.
 *
 * <p>A request waits for each earlier one that it queues behind, and for each conflicting holder. A
 * holder cannot finish before its descendants have, so waiting for it is waiting for every request
 * in its subtree. A prepared transaction has no requests, and so is never part of a cycle.
 */
final class Deadlocks {
  private Deadlocks() {}

  /**
   * One step of a cycle.
   *
   * @param holder whose lock is in the way, or null if {@code from} only queues behind {@code to}
   */
  record Wait(Request from, Request to, @Nullable Owner holder) {}

  /** Returns a shortest cycle through a waiting request, or an empty list. */
  static List<Wait> findCycle(Request start) {
    Map<Request, Wait> reachedBy = new HashMap<>();
    Queue<Request> frontier = new ArrayDeque<>(List.of(start));
    while (!frontier.isEmpty() && !reachedBy.containsKey(start)) {
      forEachWait(
          frontier.remove(),
          wait -> {
            if (reachedBy.putIfAbsent(wait.to, wait) == null) {
              frontier.add(wait.to);
            }
          });
    }
    List<Wait> cycle = new ArrayList<>();
    for (Wait wait = reachedBy.get(start); wait != null; ) {
      cycle.add(wait);
      wait = wait.from == start ? null : reachedBy.get(wait.from);
    }
    return cycle;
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

  /** Returns false if certainly nobody waits for a new request, which saves the search. */
  static boolean mayBeWaitedFor(Request request) {
    for (Owner owner = request.owner(); owner != null; owner = owner.parent) {
      for (Holdings holdings : owner.holdings.values()) {
        boolean onlyIntent = holdings.parts.isEmpty() && holdings.table.whole.requests.isEmpty();
        if (!onlyIntent && !holdings.table.requests.isEmpty()) {
          return true;
        }
      }
    }
    return false;
  }

  private static void forEachWait(Request from, Consumer<Wait> action) {
    from.findHolder(
        holder -> {
          for (Request to : holder.familyRequests) {
            if (to.owner().isWithin(holder)) {
              action.accept(new Wait(from, to, holder));
            }
          }
          return false;
        });
    from.findEarlier(
        to -> {
          action.accept(new Wait(from, to, null));
          return false;
        });
  }
}
