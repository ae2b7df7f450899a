package dev.troth.internal.lock;

import dev.troth.internal.io.KeySpan;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The locks that one owner holds in one table. */
final class Holdings {
  /** How many of the newest locks are searched for a span to widen. */
  private static final int RECENT = 8;

  final Owner owner;
  final TableLocks table;

  /** The grants on keys, spans and definitions. */
  final List<Lock.Grant> parts = new ArrayList<>(2);

  Lock.@Nullable Grant whole;

  /** The number of parts at which the last attempt to escalate was turned down. */
  int refusedAt;

  Holdings(Owner owner, TableLocks table) {
    this.owner = owner;
    this.table = table;
  }

  int wholeModes() {
    return whole == null ? 0 : whole.modes;
  }

  /**
   * Counts the parts that the top-level owner would have if this one and its ancestors committed.
   */
  long partsWithAncestors() {
    long count = 0;
    for (Owner at = owner; at != null; at = at.parent) {
      Holdings held = at.holdings.get(table.name);
      count += held == null ? 0 : held.parts.size();
    }
    return count;
  }

  /** Adds modes on a lock, without asking whether they conflict. */
  void add(Lock lock, int modes) {
    Lock.Grant grant = lock == table.whole ? whole : lock.grantOf(owner);
    if (grant == null) {
      if (lock.target instanceof Target.Span span && widenRecentSpan(span.span())) {
        table.tidy(lock);
        return;
      }
      grant = new Lock.Grant(lock, owner);
      lock.grants.add(grant);
      if (lock == table.whole) {
        whole = grant;
      } else {
        parts.add(grant);
      }
    }
    grant.modes |= modes;
  }

  /** A scan locks one short span after another, and they should count as one lock. */
  private boolean widenRecentSpan(KeySpan added) {
    for (int i = parts.size() - 1; i >= Math.max(0, parts.size() - RECENT); i--) {
      Lock lock = parts.get(i).lock;
      KeySpan union = lock.target instanceof Target.Span held ? held.span().union(added) : null;
      if (union != null) {
        lock.target = new Target.Span(union);
        return true;
      }
    }
    return false;
  }

  /** Takes over all that a committing child holds. */
  void inherit(Holdings child) {
    for (Lock.Grant grant : child.parts) {
      if (grant.lock.target instanceof Target.Key && grant.lock.grantOf(owner) == null) {
        grant.owner = owner;
        parts.add(grant);
      } else {
        merge(grant);
      }
    }
    if (child.whole != null) {
      merge(child.whole);
    }
  }

  private void merge(Lock.Grant grant) {
    grant.lock.grants.remove(grant);
    add(grant.lock, grant.modes);
  }

  void releaseParts() {
    for (Lock.Grant grant : parts) {
      grant.lock.grants.remove(grant);
      table.tidy(grant.lock);
    }
    parts.clear();
    refusedAt = 0;
  }

  void releaseAll() {
    releaseParts();
    if (whole != null) {
      table.whole.grants.remove(whole);
    }
  }

  List<Lock.Grant> all() {
    List<Lock.Grant> all = new ArrayList<>(parts);
    if (whole != null) {
      all.add(whole);
    }
    return all;
  }
}
