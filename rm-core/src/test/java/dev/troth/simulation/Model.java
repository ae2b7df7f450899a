package dev.troth.simulation;

import dev.troth.Outcome;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.UnaryOperator;

/** All that a store should hold at one point of the commit order. Its maps are never changed. */
record Model(Contents tables, Map<String, Prepared> prepared, Map<String, Outcome> forced) {
  static final Model EMPTY = new Model(Contents.EMPTY, Map.of(), Map.of());

  /** A transaction in doubt: what it will do if it commits, and what it keeps others from. */
  record Prepared(List<UnaryOperator<Contents>> changes, List<Lock> locks) {}

  /** A key that others may not write, and if the lock is exclusive may not read. */
  record Lock(String table, String key, boolean exclusive) {}

  Model commit(List<UnaryOperator<Contents>> changes) {
    Contents next = tables;
    for (UnaryOperator<Contents> change : changes) {
      next = change.apply(next);
    }
    return new Model(next, prepared, forced);
  }

  Model prepare(String id, Prepared transaction) {
    return new Model(tables, with(prepared, id, transaction), forced);
  }

  Model resolve(String id, Outcome outcome, boolean byOperator) {
    return new Model(
        outcome == Outcome.COMMIT ? commit(prepared.get(id).changes).tables : tables,
        with(prepared, id, null),
        byOperator ? with(forced, id, outcome) : forced);
  }

  Model forget(String id) {
    return new Model(tables, prepared, with(forced, id, null));
  }

  @Override
  public String toString() {
    return tables + ", in doubt " + prepared.keySet() + ", forced " + forced;
  }

  /** Returns a copy of a map with one value set, or removed if it is null. */
  static <V> NavigableMap<String, V> with(Map<String, V> map, String key, V value) {
    NavigableMap<String, V> copy = new TreeMap<>(map);
    copy.compute(key, (unused, old) -> value);
    return copy;
  }
}
