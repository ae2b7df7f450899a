package dev.troth.internal.lock;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * A request that waits, as an operator is shown it.
 *
 * @param family the top-level owner of whoever waits
 * @param blockers who holds the lock or is ahead of it, in words, and at most ten of each
 */
public record Waiter(Owner family, HeldLock wanted, List<String> blockers) {

  private static final int MOST_SHOWN = 10;

  static Waiter of(Request request) {
    Set<String> blockers = new LinkedHashSet<>();
    request.findHolder(holder -> blockers.add(holder.toString()) && blockers.size() >= MOST_SHOWN);
    int most = blockers.size() + MOST_SHOWN;
    request.findEarlier(
        earlier -> {
          if (blockers.size() < most) {
            blockers.add(earlier.owner().toString());
          }
          return blockers.size() >= most;
        });
    return new Waiter(
        request.owner().root,
        new HeldLock(request.holdings.table.name, request.target, request.mode.bit),
        List.copyOf(blockers));
  }
}
