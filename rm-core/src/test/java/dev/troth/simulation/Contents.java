package dev.troth.simulation;

import dev.troth.Codec;
import dev.troth.Snapshot;
import dev.troth.TableDefinition;
import dev.troth.TableSpec;
import dev.troth.testing.Tables;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** The records of every table. Immutable. */
record Contents(Map<String, NavigableMap<String, ByteBuffer>> tables) {
  static final Contents EMPTY = new Contents(Map.of());

  private static final Codec<ByteBuffer> VALUES =
      Codec.of("bytes", ByteBuffer::array, ByteBuffer::wrap);

  static TableSpec<String, ByteBuffer> spec(String table) {
    return TableSpec.tree(table, Codec.STRING, VALUES);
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
