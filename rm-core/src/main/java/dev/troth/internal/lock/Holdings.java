package dev.troth.internal.lock;

import dev.troth.internal.io.KeySpan;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** The locks that one owner holds in one table. After an Error it may list more than it holds. */
final class Holdings {
  final Owner owner;
  final TableLocks table;

  /** The owner's holdings in the table that it came to before this one. */
  @Nullable Holdings previous;

  /** The locks on keys and definitions. */
  private final List<Lock> points = new ArrayList<>(2);

  /** The locks on spans, in order and merged where they touch. Null until there is one. */
  private @Nullable NavigableSet<Lock> spans;

  private int wholeModes;

  /** The number of parts at which the last attempt to escalate was turned down. */
  int refusedAt;

  Holdings(Owner owner, TableLocks table) {
    this.owner = owner;
    this.table = table;
  }

  int wholeModes() {
    return wholeModes;
  }

  /** Counts the locks on keys, spans and definitions. */
  int parts() {
    return points.size() + (spans == null ? 0 : spans.size());
  }

  /** Lists the locks on its parts, and then the one on the table. */
  List<Lock> all() {
    List<Lock> all = new ArrayList<>(points);
    if (spans != null) {
      all.addAll(spans);
    }
    all.add(table.held.whole);
    return all;
  }

  /** Adds modes on a target, without asking whether they conflict. */
  void add(Target target, int modes) {
    if (target instanceof Target.Span span) {
      addSpan(span.span());
    } else {
      add(table.held.entry(target), modes);
    }
  }

  /** Like {@link #add(Target, int)}, with the lock of a target that is not a span. */
  void add(Lock lock, int modes) {
    if (lock == table.held.whole) {
      lock.add(owner, modes);
      wholeModes |= modes;
      return;
    }
    if (lock.modesOf(owner) == 0) {
      points.add(lock);
    }
    lock.add(owner, modes);
  }

  /** A scan locks one short span after another, and they should count as one lock. */
  private void addSpan(KeySpan added) {
    spans = spans == null ? new TreeSet<>(Targeted::compareSpans) : spans;
    List<Lock> touched = new ArrayList<>(2);
    KeySpan union = added;
    for (Lock held = lastUpTo(added.to()); held != null; held = spans.lower(held)) {
      KeySpan wider = union.union(held.span());
      if (wider == null) {
        break;
      }
      union = held.isFree() ? union : wider;
      touched.add(held);
    }
    Lock lock = table.held.entry(new Target.Span(union));
    spans.add(lock);
    lock.add(owner, LockMode.SHARED.bit);
    for (Lock held : touched) {
      release(held);
      spans.remove(held);
    }
  }

  /** Returns what is left of a span without its ends, as far as the owner has locked those. */
  KeySpan trim(KeySpan span) {
    KeySpan rest = trim(span, lastUpTo(span.from()));
    return rest.isEmpty() ? rest : trim(rest, lastUpTo(rest.to()));
  }

  private static KeySpan trim(KeySpan span, @Nullable Lock held) {
    return held == null || held.isFree() ? span : span.trim(held.span());
  }

  /** Returns the last span that begins at or before a key, where null lies above all keys. */
  private @Nullable Lock lastUpTo(byte @Nullable [] key) {
    if (spans == null || spans.isEmpty()) {
      return null;
    }
    return key == null
        ? spans.last()
        : spans.floor(new Lock(new Target.Span(new KeySpan(key, null)), Long.MAX_VALUE));
  }

  /** Takes over what a committing child holds. If this throws, the owner must not commit. */
  void inherit(Holdings child) {
    for (Lock lock : child.points) {
      inherit(child, lock);
    }
    child.points.clear();
    if (child.spans != null) {
      for (Lock lock : child.spans) {
        if (!lock.isFree()) {
          addSpan(lock.span());
        }
      }
    }
    inherit(child, table.held.whole);
  }

  private void inherit(Holdings child, Lock lock) {
    int modes = lock.modesOf(child.owner);
    if (modes != 0) {
      lock.remove(child.owner);
      add(lock, modes);
    }
  }

  void releaseParts() {
    for (int last = points.size() - 1; last >= 0; last--) {
      release(points.get(last));
      points.remove(last);
    }
    while (spans != null && !spans.isEmpty()) {
      release(spans.last());
      spans.pollLast();
    }
    refusedAt = 0;
  }

  void releaseAll() {
    releaseParts();
    table.held.whole.remove(owner);
  }

  private void release(Lock lock) {
    lock.remove(owner);
    table.tidy(lock);
  }
}
