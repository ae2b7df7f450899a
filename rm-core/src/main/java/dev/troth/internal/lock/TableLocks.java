package dev.troth.internal.lock;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;

/** The locks of one table that are held or waited for. */
final class TableLocks {
  final String name;
  final Lock whole = new Lock(Target.WHOLE);

  /** The requests that wait anywhere in this table, in order of arrival. */
  final Set<Request> requests = new LinkedHashSet<>();

  /** How many owners have {@link Holdings} here. */
  int users;

  private final NavigableMap<byte[], Lock> keys = new TreeMap<>(Arrays::compareUnsigned);

  /** Spans and definitions. Each request for one gets a lock of its own. */
  private final Set<Lock> others = new HashSet<>();

  TableLocks(String name) {
    this.name = name;
  }

  /** Returns the lock for a target. The caller uses it, or passes it to {@link #tidy}. */
  Lock lockFor(Target target) {
    if (target instanceof Target.Key key) {
      return keys.computeIfAbsent(key.key(), unused -> new Lock(target));
    }
    if (target instanceof Target.Whole) {
      return whole;
    }
    Lock lock = new Lock(target);
    others.add(lock);
    return lock;
  }

  /** Returns how many parts are locked or waited for. */
  int size() {
    return keys.size() + others.size();
  }

  /** Forgets a lock if nobody holds or wants it, and never a later lock on its key. */
  void tidy(Lock lock) {
    if (!lock.isUnused()) {
      return;
    }
    if (lock.target instanceof Target.Key key) {
      keys.remove(key.key(), lock);
    } else {
      others.remove(lock);
    }
  }

  /** Returns the locks whose holders and waiters can conflict with a request for this one. */
  Collection<Lock> rivals(Lock lock) {
    if (lock.target instanceof Target.Span span) {
      return span.span().of(keys).values();
    }
    if (lock == whole || others.isEmpty()) {
      return List.of(lock);
    }
    List<Lock> rivals = new ArrayList<>(List.of(lock));
    for (Lock other : others) {
      if (overlap(lock.target, other.target)) {
        rivals.add(other);
      }
    }
    return rivals;
  }

  private static boolean overlap(Target wanted, Target other) {
    if (wanted instanceof Target.Key key) {
      return other instanceof Target.Span span && span.span().contains(key.key());
    }
    return wanted instanceof Target.Definition ours
        && other instanceof Target.Definition theirs
        && !ours.definition().equals(theirs.definition());
  }
}
