package dev.troth.internal.lock;

import static java.util.Objects.requireNonNull;

import java.util.Collections;
import java.util.Iterator;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** A set of requests in order of arrival. It costs next to nothing while it is empty. */
final class Requests implements Iterable<Request> {
  private @Nullable NavigableMap<Long, Request> byArrival;

  void add(Request request) {
    if (byArrival == null) {
      byArrival = new TreeMap<>();
    }
    byArrival.put(request.arrival, request);
  }

  void addAll(Requests others) {
    if (!others.isEmpty()) {
      others.forEach(this::add);
    }
  }

  void remove(Request request) {
    if (byArrival != null) {
      byArrival.remove(request.arrival);
    }
  }

  int size() {
    return byArrival == null ? 0 : byArrival.size();
  }

  boolean isEmpty() {
    return size() == 0;
  }

  /** For a set that is not empty. */
  Request first() {
    return requireNonNull(byArrival).firstEntry().getValue();
  }

  @Override
  public Iterator<Request> iterator() {
    return byArrival == null ? Collections.emptyIterator() : byArrival.values().iterator();
  }
}
