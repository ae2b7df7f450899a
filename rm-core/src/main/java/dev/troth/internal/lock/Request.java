package dev.troth.internal.lock;

import static java.util.Objects.requireNonNull;

import dev.troth.internal.io.KeySpan;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** An owner's wish for a lock, and the rules for what stands in its way. */
final class Request {
  final Holdings holdings;
  final Target target;
  final LockMode mode;
  final long arrival;
  final Thread thread = Thread.currentThread();

  /** Whether it was put among the waiting requests, and is not yet granted or refused. */
  boolean isWaiting;

  /** Whether it is for the table because its owner has too many locks. */
  boolean isForCeiling;

  /** Where it keeps its place, or null while later requests may go past it. */
  @Nullable RequestQueue queue;

  /** Whether it waits only for holders, because some request ahead of it waits for it. */
  boolean overtakes;

  /** The requests to look at again when this one leaves its place. Null until it waits. */
  @Nullable Requests watchers;

  /** The watchers that it is among. */
  @Nullable Requests watched;

  /** Once it no longer waits: why it was refused, or null if it was granted. */
  @Nullable Refusal refusal;

  Request(Holdings holdings, Target target, LockMode mode, long arrival) {
    this.holdings = holdings;
    this.target = target;
    this.mode = mode;
    this.arrival = arrival;
  }

  Owner owner() {
    return holdings.owner;
  }

  /** Returns whether nothing is in its way. {@code lock} is its target's, if that is at hand. */
  boolean isGrantable(@Nullable Lock lock) {
    return findConflicting(lock, holder -> !owner().isWithin(holder)) == null
        && findEarlier(earlier -> true) == null;
  }

  /** Returns the first owner that it has to wait for and that passes the test. */
  @Nullable Owner findHolder(Predicate<Owner> test) {
    return findConflicting(null, holder -> !owner().isWithin(holder) && test.test(holder));
  }

  /** Returns a request that it has to queue behind and that passes the test, a late one first. */
  @Nullable Request findEarlier(Predicate<Request> test) {
    return findQueue(
        rival -> rival.findLast(mode.bit, arrival, other -> heeds(other) && test.test(other)));
  }

  /** Returns the first answer that {@code search} gives for a queue that it has to respect. */
  <R> @Nullable R findQueue(Function<RequestQueue, @Nullable R> search) {
    TargetIndex<RequestQueue> wanted = holdings.table.wanted;
    return wanted == null || overtakes || isUpgrade()
        ? null
        : wanted.findRival(withoutLockedEnds(true), mode.bit, null, search);
  }

  /** Returns whether it queues behind an earlier request that conflicts with it. */
  boolean heeds(Request earlier) {
    return !owner().isWithin(earlier.owner());
  }

  /** Returns whether it waits for all that an earlier request for its target and mode does. */
  boolean hasNoExemption() {
    for (Owner at = owner(); at != null; at = at.parent) {
      if (at.waiting.size() > (at == owner() ? 1 : 0)) {
        return false;
      }
    }
    return !overtakes && !isUpgrade() && findConflicting(null, owner()::isWithin) == null;
  }

  private @Nullable Owner findConflicting(@Nullable Lock lock, Predicate<Owner> test) {
    TargetIndex<Lock> held = holdings.table.held;
    // Whoever holds a key against a span has declared on the table that it writes.
    if (target instanceof Target.Span
        && held.whole.findHolder(mode, writer -> !owner().isWithin(writer)) == null) {
      return null;
    }
    // Only a relative can hold a key within an ancestor's span.
    Target contested =
        withoutLockedEnds(target instanceof Target.Span && owner().hasNoRivalInFamily());
    return held.findRival(contested, mode.bit, lock, rival -> rival.findHolder(mode, test));
  }

  /**
   * Leaves out the ends of a span that its owner, or if so asked an ancestor, has locked already.
   */
  private Target withoutLockedEnds(boolean byAncestors) {
    if (!(target instanceof Target.Span wanted)) {
      return target;
    }
    KeySpan rest = holdings.trim(wanted.span());
    if (byAncestors) {
      for (Owner at = owner().parent; at != null; at = at.parent) {
        Holdings held = at.holdings.get(holdings.table.name);
        rest = held == null ? rest : held.trim(rest);
      }
    }
    return new Target.Span(rest);
  }

  /** The queue for a key that its owner already holds is, in the end, waiting for that owner. */
  private boolean isUpgrade() {
    return target instanceof Target.Key
        && holdings.table.held.findRival(
                target, 0, null, lock -> lock.modesOf(owner()) == 0 ? null : lock)
            != null;
  }

  /** Returns a refusal that names who is in the way. */
  Refusal refuse(Refusal.Reason reason) {
    Owner holder = mostTellingHolder(this);
    if (holder != null) {
      return new Refusal(reason, "held by " + holder, isOwnThreads(holder));
    }
    Request earlier = requireNonNull(findEarlier(request -> true));
    Owner ahead = mostTellingHolder(earlier);
    return new Refusal(
        reason,
        "wanted first by " + earlier.owner() + (ahead == null ? "" : ", which waits for " + ahead),
        ahead != null && isOwnThreads(ahead));
  }

  /** Prefers those who will not go away by themselves. */
  private @Nullable Owner mostTellingHolder(Request request) {
    Owner holder = request.findHolder(owner -> owner.preparedId != null);
    holder = holder != null ? holder : request.findHolder(this::isOwnThreads);
    return holder != null ? holder : request.findHolder(owner -> true);
  }

  private boolean isOwnThreads(Owner holder) {
    return holder.preparedId == null && holder.lastThread == thread.getId();
  }
}
