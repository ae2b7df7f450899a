package dev.troth.internal.txn;

import dev.troth.InvalidStateException;
import dev.troth.internal.io.Text;
import dev.troth.internal.table.TableEditor;
import dev.troth.internal.table.Tables;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;

/** Gives out the ids of record tables, with no lock. Thread-safe. */
final class RecordIds {
  private final Tables tables;
  private final Map<String, AtomicLong> highest = new ConcurrentHashMap<>();

  RecordIds(Tables tables) {
    this.tables = tables;
  }

  /** Makes it last that these ids were used. */
  static void store(TableEditor system, Map<String, Long> highestIds) {
    highestIds.forEach(
        (table, id) -> {
          if (id > SystemKey.HIGHEST_ID.number(system.reader(), table)) {
            SystemKey.HIGHEST_ID.setNumber(system, table, id);
          }
        });
  }

  long next(String table) {
    long last = highest(table).getAndUpdate(id -> id == Long.MAX_VALUE ? id : id + 1);
    if (last == Long.MAX_VALUE) {
      throw new InvalidStateException(
          "The table "
              + Text.quote(table)
              + " has used the highest id; append to a table of another name");
    }
    return last + 1;
  }

  /** Notes an id that a user is writing, who may have chosen it. */
  void use(String table, long id) {
    highest(table).accumulateAndGet(id, Math::max);
  }

  private AtomicLong highest(String table) {
    AtomicLong known = highest.get(table);
    if (known != null) {
      return known;
    }
    long stored = tables.read(catalog -> SystemKey.HIGHEST_ID.number(catalog.system(), table));
    return highest.computeIfAbsent(table, unused -> new AtomicLong(stored));
  }
}
