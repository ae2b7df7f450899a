package dev.troth.internal.lock;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One target with those who hold it and those who wait for it. */
final class Lock {
  /** A span widens when its one holder locks an adjacent span. */
  Target target;

  final List<Grant> grants = new ArrayList<>(1);

  /** In order of arrival. */
  final List<Request> requests = new ArrayList<>(0);

  /** One owner's share of a lock. */
  static final class Grant {
    final Lock lock;
    Owner owner;
    int modes;

    Grant(Lock lock, Owner owner) {
      this.lock = lock;
      this.owner = owner;
    }
  }

  Lock(Target target) {
    this.target = target;
  }

  @Nullable Grant grantOf(Owner owner) {
    for (int i = grants.size() - 1; i >= 0; i--) {
      if (grants.get(i).owner == owner) {
        return grants.get(i);
      }
    }
    return null;
  }

  boolean isUnused() {
    return grants.isEmpty() && requests.isEmpty();
  }
}
