package dev.troth.internal.io;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Something for each table, in the order of adding. Most transactions touch one table, and building
 * maps would be much of a child's cost, so the first entry needs none.
 */
public final class ByTable<V> {
  private String firstName = "";
  private @Nullable V first;
  private @Nullable Map<String, V> rest;

  public @Nullable V get(String table) {
    return isFirst(table) ? first : rest == null ? null : rest.get(table);
  }

  /** Sets an entry, or with null removes it, and returns the one before. */
  public @Nullable V set(String table, @Nullable V value) {
    if (isEmpty() || isFirst(table)) {
      V previous = first;
      firstName = table;
      first = value;
      return previous;
    }
    if (rest == null) {
      rest = new LinkedHashMap<>();
    }
    return value == null ? rest.remove(table) : rest.put(table, value);
  }

  public void clear() {
    first = null;
    rest = null;
  }

  public boolean isEmpty() {
    return first == null && (rest == null || rest.isEmpty());
  }

  public List<V> values() {
    List<V> head = first == null ? List.of() : List.of(first);
    return rest == null ? head : Stream.concat(head.stream(), rest.values().stream()).toList();
  }

  public void forEach(BiConsumer<String, V> action) {
    if (first != null) {
      action.accept(firstName, first);
    }
    if (rest != null) {
      rest.forEach(action);
    }
  }

  private boolean isFirst(String table) {
    return first != null && firstName.equals(table);
  }
}
