package dev.troth.internal.lock;

import static java.util.Objects.requireNonNull;

import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.locks.Condition;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** An owner's wish for a lock, and the rules for what stands in its way. */
final class Request {
  final Holdings holdings;
  final Lock lock;
  final LockMode mode;
  private final long arrival;

  /** Earlier requests that it need not wait behind, because they wait for it. */
  private @Nullable Set<Request> overtaken;

  /** Whether later requests go past it, because it waits for a transaction in doubt. */
  boolean standsAside;

  /** Set while it waits. */
  @Nullable Condition wakeUp;

  /** Once it no longer waits: why it was refused, or null if it was granted. */
  @Nullable Refusal refusal;

  Request(Holdings holdings, Lock lock, LockMode mode, long arrival) {
    this.holdings = holdings;
    this.lock = lock;
    this.mode = mode;
    this.arrival = arrival;
  }

  Owner owner() {
    return holdings.owner;
  }

  boolean isWaiting() {
    return wakeUp != null;
  }

  boolean isGrantable() {
    return findHolder(holder -> true) == null && findEarlier(earlier -> true) == null;
  }

  void overtake(Request earlier) {
    if (overtaken == null) {
      overtaken = new HashSet<>();
    }
    overtaken.add(earlier);
  }

  /** Returns the first owner that holds a conflicting lock and passes the test. */
  @Nullable Owner findHolder(Predicate<Owner> test) {
    for (Lock rival : holdings.table.rivals(lock)) {
      for (Lock.Grant grant : rival.grants) {
        if (mode.conflictsWith(grant.modes)
            && !owner().isWithin(grant.owner)
            && test.test(grant.owner)) {
          return grant.owner;
        }
      }
    }
    return null;
  }

  /** Returns the first request that this one must queue behind and that passes the test. */
  @Nullable Request findEarlier(Predicate<Request> test) {
    if (holdings.table.requests.isEmpty() || isUpgrade()) {
      return null;
    }
    for (Lock rival : holdings.table.rivals(lock)) {
      for (Request other : rival.requests) {
        if (other.arrival >= arrival) {
          break;
        }
        if (queuesBehind(other) && test.test(other)) {
          return other;
        }
      }
    }
    return null;
  }

  private boolean queuesBehind(Request earlier) {
    return mode.conflictsWith(earlier.mode.bit)
        && !earlier.standsAside
        && !owner().isWithin(earlier.owner())
        && (overtaken == null || !overtaken.contains(earlier));
  }

  /** The queue for a key that its own line already holds is, in the end, waiting for it. */
  private boolean isUpgrade() {
    return lock.target instanceof Target.Key
        && lock.grants.stream().anyMatch(grant -> owner().isWithin(grant.owner));
  }

  /** Returns a refusal that names who is in the way, a transaction in doubt before any other. */
  Refusal refuse(Refusal.Reason reason) {
    Owner holder = findHolder(owner -> owner.preparedId != null);
    holder = holder != null ? holder : findHolder(owner -> true);
    if (holder != null) {
      return new Refusal(reason, "held by " + holder);
    }
    Request earlier = requireNonNull(findEarlier(request -> true));
    Owner ahead = earlier.findHolder(owner -> true);
    return new Refusal(
        reason,
        "wanted first by " + earlier.owner() + (ahead == null ? "" : ", which waits for " + ahead));
  }
}
