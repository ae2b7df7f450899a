package dev.troth.internal.lock;

import static java.util.Objects.requireNonNull;

import dev.troth.TableDefinition;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The locks of one table, or its queues, by what they are for. */
final class TargetIndex<T extends Targeted> {
  private final BiFunction<Target, Long, T> factory;
  private long serials;

  final T whole;
  private final NavigableMap<byte[], T> keys = new TreeMap<>(Arrays::compareUnsigned);
  private @Nullable SpanTree<T> spans;
  private @Nullable Map<TableDefinition, T> definitions;

  /** {@code factory} makes an entry of a target and a serial number. */
  TargetIndex(BiFunction<Target, Long, T> factory) {
    this.factory = factory;
    this.whole = create(Target.WHOLE);
  }

  /** Returns the entry for a target, which is made if need be. A span gets a new one each time. */
  T entry(Target target) {
    if (target instanceof Target.Key key) {
      return keys.computeIfAbsent(key.key(), unused -> create(target));
    }
    if (target instanceof Target.Definition table) {
      definitions = definitions == null ? new HashMap<>() : definitions;
      return definitions.computeIfAbsent(table.definition(), unused -> create(target));
    }
    if (target instanceof Target.Whole) {
      return whole;
    }
    T entry = create(target);
    spans = spans == null ? new SpanTree<>() : spans;
    spans.add(entry);
    return entry;
  }

  /** Counts the entries for parts of the table. */
  int size() {
    return keys.size()
        + (spans == null ? 0 : spans.size())
        + (definitions == null ? 0 : definitions.size());
  }

  /** Removes an entry if it is there, and never a later one for its target. */
  void remove(T entry) {
    if (entry.target instanceof Target.Key key) {
      keys.remove(key.key(), entry);
    } else if (entry.target instanceof Target.Definition table) {
      requireNonNull(definitions).remove(table.definition(), entry);
    } else if (entry.target instanceof Target.Span) {
      requireNonNull(spans).remove(entry);
    }
  }

  /**
   * Returns the first answer that {@code search} gives for an entry that a lock on the target, in
   * these modes, could conflict with.
   *
   * @param own the entry for the target itself, if the caller has it at hand
   */
  <R> @Nullable R findRival(
      Target target, int modes, @Nullable T own, Function<T, @Nullable R> search) {
    if (target instanceof Target.Key key) {
      T same = own != null ? own : keys.get(key.key());
      R found = same == null ? null : search.apply(same);
      return found != null || spans == null || !LockMode.SHARED.conflictsWith(modes)
          ? found
          : spans.find(key.key(), search);
    }
    if (target instanceof Target.Span span) {
      return first(span.span().of(keys).values(), search);
    }
    if (target instanceof Target.Definition table && definitions != null) {
      T same = definitions.get(table.definition());
      return first(definitions.values(), other -> other == same ? null : search.apply(other));
    }
    return target instanceof Target.Whole ? search.apply(whole) : null;
  }

  private <R> @Nullable R first(Collection<T> entries, Function<T, @Nullable R> search) {
    for (T entry : entries) {
      R found = search.apply(entry);
      if (found != null) {
        return found;
      }
    }
    return null;
  }

  private T create(Target target) {
    return factory.apply(target, serials++);
  }
}
