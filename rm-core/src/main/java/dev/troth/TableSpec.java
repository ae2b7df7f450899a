package dev.troth;

import dev.troth.internal.io.Require;

/**
 * Names a table and says how its keys and values are encoded. Immutable; usually a constant.
 *
 * @param <K> the type of the keys
 * @param <V> the type of the values
 */
public final class TableSpec<K, V> {
  private final TableDefinition definition;
  private final Codec<K> keys;
  private final Codec<V> values;

  private TableSpec(String name, String kind, Codec<K> keys, Codec<V> values) {
    this.keys = Require.present(keys, "The key codec");
    this.values = Require.present(values, "The value codec");
    this.definition = new TableDefinition(name, kind, keys.name(), values.name());
  }

  /**
   * Describes a table that is kept in key order, as a B+tree.
   *
   * @param name 1 to 255 bytes of UTF-8
   */
  public static <K, V> TableSpec<K, V> tree(String name, Codec<K> keys, Codec<V> values) {
    return new TableSpec<>(name, "tree", keys, values);
  }

  /** Returns the table's name. */
  public String name() {
    return definition.name();
  }

  /** Returns the codec of the keys. */
  public Codec<K> keys() {
    return keys;
  }

  /** Returns the codec of the values. */
  public Codec<V> values() {
    return values;
  }

  /** Returns what the store records of this spec. Specs with equal definitions agree. */
  public TableDefinition definition() {
    return definition;
  }

  @Override
  public String toString() {
    return definition.toString();
  }
}
