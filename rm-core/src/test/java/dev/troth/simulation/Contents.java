package dev.troth.simulation;

import dev.troth.Codec;
import dev.troth.Operation;
import dev.troth.Snapshot;
import dev.troth.TableDefinition;
import dev.troth.TableSpec;
import dev.troth.internal.table.kind.NumberedRecords;
import dev.troth.testing.Tables;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.UnaryOperator;

/** The records of every table. Immutable. */
@SuppressWarnings("ByteBufferBackingArray") // Each buffer wraps a whole array.
record Contents(Map<String, NavigableMap<String, ByteBuffer>> tables) {
  static final Contents EMPTY = new Contents(Map.of());

  private static final Codec<ByteBuffer> VALUES =
      Codec.of("bytes", ByteBuffer::array, ByteBuffer::wrap);

  static final String HASH = "hash";
  static final String DIGESTS = "digests";
  static final String RECORDS = "records";
  static final String COUNTERS = "counters";

  /**
   * Rotates a value and adds the argument to it, or removes the record if the argument is empty.
   */
  static final Operation<ByteBuffer, ByteBuffer> STIR =
      Operation.of("stir", VALUES, VALUES, Contents::stir);

  static TableSpec<String, ByteBuffer> spec(String table) {
    return switch (table) {
      case DIGESTS -> TableSpec.treeWithDigests(table, Codec.STRING, VALUES);
      case HASH -> TableSpec.hash(table, Codec.STRING, VALUES);
      case RECORDS ->
          TableSpec.of(
              table,
              NumberedRecords.KIND,
              Codec.of(
                  "long",
                  key -> Codec.LONG.encode(id(key)),
                  bytes -> key(Codec.LONG.decode(bytes))),
              VALUES);
      case COUNTERS ->
          TableSpec.tree(
              table, Codec.STRING, Codec.of("long", ByteBuffer::array, ByteBuffer::wrap));
      default -> TableSpec.tree(table, Codec.STRING, VALUES);
    };
  }

  /** Returns a record's id as a key that sorts as it does. */
  static String key(long id) {
    return String.valueOf(1_000_000 + id);
  }

  static long id(String key) {
    return Long.parseLong(key) - 1_000_000;
  }

  private static ByteBuffer stir(ByteBuffer value, ByteBuffer argument) {
    int length = value == null ? 0 : value.capacity();
    ByteBuffer result = ByteBuffer.allocate(length + argument.capacity());
    if (value != null) {
      result.put(value.array(), length / 2, length - length / 2).put(value.array(), 0, length / 2);
    }
    return argument.capacity() == 0 ? null : result.put(argument.array()).flip();
  }

  static Contents read(Snapshot snapshot) {
    Map<String, NavigableMap<String, ByteBuffer>> tables = new TreeMap<>();
    for (TableDefinition table : snapshot.tables()) {
      tables.put(
          table.name(), new TreeMap<>(Tables.drain(snapshot.table(spec(table.name())).scan())));
    }
    return new Contents(tables);
  }

  boolean has(String table) {
    return tables.containsKey(table);
  }

  NavigableMap<String, ByteBuffer> records(String table) {
    return tables.getOrDefault(table, new TreeMap<>());
  }

  long highestId() {
    return records(RECORDS).isEmpty() ? 0 : id(records(RECORDS).lastKey());
  }

  /** Changes a value, where null is none. */
  Contents update(String table, String key, UnaryOperator<ByteBuffer> change) {
    return with(table, key, change.apply(records(table).get(key)));
  }

  /** Sets a value, or removes it if it is null. */
  Contents with(String table, String key, ByteBuffer value) {
    return new Contents(Model.with(tables, table, Model.with(records(table), key, value)));
  }

  Contents clear(String table) {
    return new Contents(Model.with(tables, table, new TreeMap<>()));
  }

  Contents drop(String table) {
    return new Contents(Model.with(tables, table, null));
  }

  @Override
  public String toString() {
    Map<String, String> summary = new TreeMap<>();
    tables.forEach(
        (name, records) -> summary.put(name, records.size() + " records #" + records.hashCode()));
    return summary.toString();
  }
}
