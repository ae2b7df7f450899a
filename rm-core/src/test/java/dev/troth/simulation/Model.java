package dev.troth.simulation;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.troth.Outcome;
import dev.troth.Store;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** All that a store should hold at one point of the commit order. Its maps are never changed. */
record Model(
    Contents tables,
    Map<String, Prepared> prepared,
    Map<String, Outcome> forced,
    List<String> actions,
    long highestId) {
  static final Model EMPTY = new Model(Contents.EMPTY, Map.of(), Map.of(), List.of(), 0);

  /** A transaction: what it will do if it commits, and what it keeps others from. */
  record Prepared(List<UnaryOperator<Contents>> changes, List<String> actions, List<Lock> locks) {}

  /** A key that others may not write, and if the lock is exclusive may not read. */
  record Lock(String table, String key, boolean exclusive) {}

  Model commit(Prepared transaction) {
    Contents next = tables;
    for (UnaryOperator<Contents> change : transaction.changes) {
      next = change.apply(next);
    }
    return new Model(
        next,
        prepared,
        forced,
        Stream.concat(actions.stream(), transaction.actions.stream()).toList(),
        Math.max(highestId, next.highestId()));
  }

  Model prepare(String id, Prepared transaction) {
    return new Model(tables, with(prepared, id, transaction), forced, actions, highestId);
  }

  Model resolve(String id, Outcome outcome, boolean byOperator) {
    Model next = outcome == Outcome.COMMIT ? commit(prepared.get(id)) : this;
    return new Model(
        next.tables,
        with(prepared, id, null),
        byOperator ? with(forced, id, outcome) : forced,
        next.actions,
        next.highestId);
  }

  Model forget(String id) {
    return new Model(tables, prepared, with(forced, id, null), actions, highestId);
  }

  Model withoutOldestAction() {
    return new Model(tables, prepared, forced, actions.subList(1, actions.size()), highestId);
  }

  /** Says of the pending actions what a store's list of them does. */
  List<String> backlog() {
    return actions.isEmpty() ? List.of() : List.of(actions.get(0) + " and " + (actions.size() - 1));
  }

  static List<String> backlog(Store store) {
    return store.pendingActions().stream()
        .map(oldest -> new String(oldest.payload(), UTF_8) + " and " + oldest.waitingBehind())
        .toList();
  }

  @Override
  public String toString() {
    return tables
        + ", in doubt "
        + prepared.keySet()
        + ", forced "
        + forced
        + ", actions "
        + backlog();
  }

  /** Returns a copy of a map with one value set, or removed if it is null. */
  static <V> NavigableMap<String, V> with(Map<String, V> map, String key, V value) {
    NavigableMap<String, V> copy = new TreeMap<>(map);
    copy.compute(key, (unused, old) -> value);
    return copy;
  }
}
