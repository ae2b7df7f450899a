package dev.troth.internal.lock;

import static java.util.Objects.requireNonNull;

import java.util.Collections;
import java.util.EnumMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One target with those who hold it. */
final class Lock extends Targeted {
  /** Most locks have one holder, or a parent and its child. These two need no set. */
  private @Nullable Owner first;

  private int firstModes;
  private @Nullable Owner second;
  private int secondModes;

  /**
   * The other holders by mode, so that a request never visits those that it can share with. Null
   * while there are none.
   */
  private @Nullable Map<LockMode, Set<Owner>> others;

  Lock(Target target, long serial) {
    super(target, serial);
  }

  int modesOf(Owner owner) {
    int modes = (first == owner ? firstModes : 0) | (second == owner ? secondModes : 0);
    for (int i = 0; others != null && i < LockMode.COUNT; i++) {
      LockMode mode = LockMode.number(i);
      modes |= holders(mode).contains(owner) ? mode.bit : 0;
    }
    return modes;
  }

  /** Adds modes, without asking whether they conflict. */
  void add(Owner owner, int modes) {
    if (first == owner || (first == null && second != owner)) {
      first = owner;
      firstModes |= modes;
    } else if (second == owner || second == null) {
      second = owner;
      secondModes |= modes;
    } else {
      others = others == null ? new EnumMap<>(LockMode.class) : others;
      for (int i = 0; i < LockMode.COUNT; i++) {
        LockMode mode = LockMode.number(i);
        if ((modes & mode.bit) != 0) {
          others.computeIfAbsent(mode, unused -> new LinkedHashSet<>()).add(owner);
        }
      }
    }
  }

  void remove(Owner owner) {
    if (first == owner) {
      first = null;
      firstModes = 0;
    }
    if (second == owner) {
      second = null;
      secondModes = 0;
    }
    boolean hasOthers = false;
    for (int i = 0; others != null && i < LockMode.COUNT; i++) {
      Set<Owner> holders = holders(LockMode.number(i));
      if (!holders.isEmpty()) {
        holders.remove(owner);
        hasOthers |= !holders.isEmpty();
      }
    }
    others = hasOthers ? others : null;
  }

  boolean isFree() {
    return first == null && second == null && others == null;
  }

  /** Returns the first holder whose modes conflict with this one, and who passes the test. */
  @Nullable Owner findHolder(LockMode wanted, Predicate<Owner> test) {
    if (first != null && wanted.conflictsWith(firstModes) && test.test(first)) {
      return first;
    }
    if (second != null && wanted.conflictsWith(secondModes) && test.test(second)) {
      return second;
    }
    for (int i = 0; others != null && i < LockMode.COUNT; i++) {
      LockMode mode = LockMode.number(i);
      if (wanted.conflictsWith(mode.bit)) {
        for (Owner holder : holders(mode)) {
          if (test.test(holder)) {
            return holder;
          }
        }
      }
    }
    return null;
  }

  private Set<Owner> holders(LockMode mode) {
    return requireNonNull(others).getOrDefault(mode, Collections.emptySet());
  }
}
