package dev.troth.internal.table;

import dev.troth.StoreDamagedException;
import dev.troth.TableDefinition;
import dev.troth.internal.io.Text;
import dev.troth.internal.io.Tidying;
import dev.troth.internal.table.kind.Tree;
import dev.troth.spi.Inspector;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Reads what can be read of one table, and says between which keys the rest lay. */
public final class Gleaning implements Inspector {
  private final TableReader table;
  private final String subject;
  private final BiConsumer<byte[], Content> records;
  private final Consumer<String> losses;
  private final BitSet seen = new BitSet();
  private final List<String> unplaced = new ArrayList<>();
  private byte @Nullable [] lastKey;
  private long count;

  private Gleaning(
      TableReader table,
      String subject,
      BiConsumer<byte[], Content> records,
      Consumer<String> losses) {
    this.table = table;
    this.subject = subject;
    this.records = records;
    this.losses = losses;
  }

  /**
   * Copies the tables and the system tree of a catalog, and returns the number of the tables'
   * records.
   */
  public static long copy(Catalog from, Tables to, Consumer<String> losses) {
    List<StoredTable> tables = new ArrayList<>();
    TableReader entries = from.entries();
    new Gleaning(
            entries,
            "the list of tables",
            (name, entry) -> tables.add(StoredTable.decode(name, entry.peek(), entries.pages)),
            losses)
        .run();
    to.change(
        false,
        writer ->
            new Gleaning(from.system(), "the engine's own records", writer.system()::put, losses)
                .run());
    AtomicLong copied = new AtomicLong();
    for (StoredTable table : tables) {
      TableDefinition definition = table.definition();
      to.change(
          false,
          writer ->
              copied.addAndGet(
                  new Gleaning(
                          from.reader(table),
                          "the table " + Text.quote(definition.name()),
                          writer.open(definition)::put,
                          losses)
                      .run()));
    }
    return copied.get();
  }

  private long run() {
    attempt(() -> table.method.inspect(table.pages, table.root, this));
    place(null);
    Long recorded = Tidying.unlessDamaged(table::size);
    if (recorded != null && recorded > count) {
      losses.accept(
          (recorded - count) + " of the " + recorded + " records of " + subject + " are lost");
    }
    return count;
  }

  @Override
  public boolean page(long id, Runnable inspection) {
    if (id < 0 || id >= Integer.MAX_VALUE || seen.get((int) id)) {
      return false;
    }
    seen.set((int) id);
    return attempt(inspection);
  }

  @Override
  public void record(byte[] key, byte[] cell) {
    place(key);
    lastKey = key;
    try {
      Content value = table.contentOf(cell);
      value.forEachChunk(
          0, value.length(), chunk -> {}); // No part of a damaged value may be copied.
      records.accept(key, value);
      count++;
    } catch (StoreDamagedException e) {
      losses.accept(
          "The value of the key "
              + Text.hex(key)
              + " in "
              + subject
              + " is lost: "
              + e.getMessage());
    }
  }

  private boolean attempt(Runnable step) {
    try {
      step.run();
      return true;
    } catch (StoreDamagedException e) {
      unplaced.add(e.getMessage());
      return false;
    }
  }

  /**
   * Reports the damage that lies before a key, or before the end. Only a tree is inspected in
   * order.
   */
  private void place(byte @Nullable [] next) {
    for (String cause : unplaced) {
      String where =
          table.method instanceof Tree
              ? " between "
                  + (lastKey == null ? "its start" : "the key " + Text.hex(lastKey))
                  + " and "
                  + (next == null ? "its end" : "the key " + Text.hex(next))
              : "";
      losses.accept("Part of " + subject + where + " is lost: " + cause);
    }
    unplaced.clear();
  }
}
