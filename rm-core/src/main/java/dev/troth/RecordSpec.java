package dev.troth;

import dev.troth.internal.table.Kinds;

/**
 * The spec of a table of numbered records, from {@link TableSpec#records}. Immutable.
 *
 * @param <V> the type of the values
 */
public final class RecordSpec<V> extends TableSpec<Long, V> {
  RecordSpec(String name, Codec<V> values) {
    super(name, Kinds.RECORDS, Codec.LONG, values);
  }
}
