package dev.troth;

import dev.troth.internal.io.Require;
import dev.troth.internal.table.Kinds;
import dev.troth.internal.table.RawCodec;
import dev.troth.spi.AccessMethod;

/**
 * Names a table and says how its keys and values are encoded. Immutable; usually a constant.
 *
 * @param <K> the type of the keys
 * @param <V> the type of the values
 */
public sealed class TableSpec<K, V> permits RecordSpec {
  private final TableDefinition definition;
  private final Codec<K> keys;
  private final Codec<V> values;

  TableSpec(String name, String kind, Codec<K> keys, Codec<V> values) {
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
    return new TableSpec<>(name, Kinds.TREE, keys, values);
  }

  /**
   * Describes a tree that keeps the {@linkplain ReadableTable#digest digests} of its ranges, which
   * makes it quick to synchronise. Each record takes 32 bytes more, and each write a hash.
   */
  public static <K, V> TableSpec<K, V> treeWithDigests(
      String name, Codec<K> keys, Codec<V> values) {
    return new TableSpec<>(name, Kinds.TREE_WITH_DIGESTS, keys, values);
  }

  /**
   * Describes a hash table. It finds a key faster than a tree, and is scanned only whole, in no
   * order.
   */
  public static <K, V> TableSpec<K, V> hash(String name, Codec<K> keys, Codec<V> values) {
    return new TableSpec<>(name, Kinds.HASH, keys, values);
  }

  /** Describes a table of records under ids that it gives out, which it finds fastest of all. */
  public static <V> RecordSpec<V> records(String name, Codec<V> values) {
    return new RecordSpec<>(name, values);
  }

  /** Describes a table of a kind that is registered with the store. */
  public static <K, V> TableSpec<K, V> of(
      String name, AccessMethod kind, Codec<K> keys, Codec<V> values) {
    return new TableSpec<>(name, Require.present(kind, "The kind").name(), keys, values);
  }

  /**
   * Describes any table by its encoded keys and values, for tools that do not have its codecs.
   * Nothing tests that the codecs can decode what is written through it.
   */
  public static TableSpec<byte[], byte[]> raw(TableDefinition table) {
    return new TableSpec<>(
        Require.present(table, "The definition").name(),
        table.kind(),
        new RawCodec(table.keyCodec()),
        new RawCodec(table.valueCodec()));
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
