package dev.troth.internal.lock;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * A request that waits, as an operator is shown it.
 *
 * @param family the top-level owner of whoever waits
 * @param blockers who holds the lock or is ahead of it, in words
 */
public record Waiter(Owner family, HeldLock wanted, List<String> blockers) {

  static Waiter of(Request request) {
    Set<String> blockers = new LinkedHashSet<>();
    request.findHolder(
        holder -> {
          blockers.add(holder.toString());
          return false;
        });
    request.findEarlier(
        earlier -> {
          blockers.add(earlier.owner().toString());
          return false;
        });
    return new Waiter(
        request.owner().root,
        new HeldLock(request.holdings.table.name, request.lock.target, request.mode.bit),
        List.copyOf(blockers));
  }
}
