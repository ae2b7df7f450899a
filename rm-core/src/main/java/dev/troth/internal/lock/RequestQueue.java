package dev.troth.internal.lock;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The requests that wait for one target, by mode and in order of arrival. */
final class RequestQueue extends Targeted {
  private final Map<LockMode, NavigableMap<Long, Request>> byMode = new EnumMap<>(LockMode.class);

  RequestQueue(Target target, long serial) {
    super(target, serial);
  }

  void add(Request request) {
    byMode.computeIfAbsent(request.mode, unused -> new TreeMap<>()).put(request.arrival, request);
  }

  void remove(Request request) {
    NavigableMap<Long, Request> requests = byMode.get(request.mode);
    if (requests != null) {
      requests.remove(request.arrival);
    }
  }

  boolean isEmpty() {
    return byMode.values().stream().allMatch(Map::isEmpty);
  }

  /** Returns the requests of each mode that conflicts with these, by arrival. */
  List<NavigableMap<Long, Request>> conflictingWith(int modes) {
    List<NavigableMap<Long, Request>> conflicting = new ArrayList<>(2);
    byMode.forEach(
        (mode, requests) -> {
          if (mode.conflictsWith(modes)) {
            conflicting.add(requests);
          }
        });
    return conflicting;
  }

  /** Returns the last request to arrive before a time that conflicts and passes the test. */
  @Nullable Request findLast(int modes, long before, Predicate<Request> test) {
    Request last = null;
    for (NavigableMap<Long, Request> requests : conflictingWith(modes)) {
      for (Request request : requests.headMap(before, false).descendingMap().values()) {
        if (test.test(request)) {
          last = last == null || request.arrival > last.arrival ? request : last;
          break;
        }
      }
    }
    return last;
  }
}
