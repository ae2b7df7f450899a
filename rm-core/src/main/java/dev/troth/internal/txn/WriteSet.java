package dev.troth.internal.txn;

import static java.util.Objects.requireNonNull;

import dev.troth.TableDefinition;
import dev.troth.internal.table.TableWriter;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import org.jspecify.annotations.Nullable;

/** The changes of one transaction, without its ancestors'. Guarded by the family's mutex. */
final class WriteSet {
  /** Applying more than this takes long enough that readers should not wait for it. */
  private static final long BULKY_BYTES = 4 << 20;

  /** What an entry costs to apply beyond its bytes, in the same unit. */
  private static final int ENTRY_WEIGHT = 256;

  private final Map<String, TableWrites> tables = new LinkedHashMap<>(4);

  /** Only grows, so it may be too high. */
  private long weight;

  /** How to take back each change since the first savepoint; null while there is no savepoint. */
  private @Nullable List<Runnable> undo;

  Map<String, TableWrites> tables() {
    return tables;
  }

  boolean isEmpty() {
    return tables.isEmpty();
  }

  boolean isBulky() {
    return weight > BULKY_BYTES;
  }

  /** Sets a key, or with {@link TableWrites#REMOVED} removes it. Takes over both arrays. */
  void put(TableDefinition table, byte[] key, byte[] value) {
    NavigableMap<byte[], byte[]> entries = define(table).entries;
    weight += (long) ENTRY_WEIGHT + key.length + value.length;
    recordUndo(entries, key, entries.put(key, value));
  }

  /** Makes the table exist, as the caller has verified that it may. */
  TableWrites define(TableDefinition table) {
    TableWrites writes = tables.get(table.name());
    if (writes == null || writes.definition == null) {
      writes = new TableWrites(writes != null, table);
      replace(table.name(), writes);
    }
    return writes;
  }

  void drop(String table) {
    replace(table, new TableWrites(true, null));
  }

  /** Adds the changes of a committing child, which gives them up. */
  void absorb(WriteSet child) {
    child.tables.forEach(
        (name, writes) -> {
          if (writes.dropsOld || !tables.containsKey(name)) {
            replace(name, writes);
          } else {
            NavigableMap<byte[], byte[]> entries =
                define(requireNonNull(writes.definition)).entries;
            writes.entries.forEach(
                (key, value) -> recordUndo(entries, key, entries.put(key, value)));
          }
        });
    weight += child.weight;
  }

  /** Returns a mark to which {@link #undoTo} can return. */
  int mark() {
    if (undo == null) {
      undo = new ArrayList<>();
    }
    return undo.size();
  }

  void undoTo(int mark) {
    List<Runnable> steps = requireNonNull(undo);
    while (steps.size() > mark) {
      steps.remove(steps.size() - 1).run();
    }
  }

  void forgetMarks() {
    undo = null;
  }

  void applyTo(TableWriter writer) {
    tables.forEach(
        (name, writes) -> {
          if (writes.dropsOld) {
            writer.drop(name);
          }
          if (writes.definition != null) {
            long table = writer.open(writes.definition);
            writes.entries.forEach(
                (key, value) -> {
                  if (value == TableWrites.REMOVED) {
                    writer.remove(table, key);
                  } else {
                    writer.put(table, key, value);
                  }
                });
          }
        });
  }

  private void replace(String table, TableWrites writes) {
    recordUndo(tables, table, tables.put(table, writes));
  }

  private <K, V> void recordUndo(Map<K, V> map, K key, @Nullable V previous) {
    if (undo != null) {
      undo.add(previous == null ? () -> map.remove(key) : () -> map.put(key, previous));
    }
  }
}
