package dev.troth.internal.table;

import dev.troth.TableDefinition;
import java.util.ArrayDeque;
import java.util.Queue;

/** Changes the newest state of the tables, for one thread at a time. */
public final class TableWriter {
  private final Catalog catalog;
  private final TreeWriter trees;
  private final Queue<Long> droppedRoots = new ArrayDeque<>();

  TableWriter(Catalog catalog, TreeWriter trees) {
    this.catalog = catalog;
    this.trees = trees;
  }

  /** Creates a table unless it exists, and returns the handle by which it is changed. */
  public long open(TableDefinition definition) {
    StoredTable table = catalog.find(definition.name());
    if (table == null) {
      table = new StoredTable(definition, trees.create());
      trees.put(Catalog.ROOT, StoredTable.key(definition.name()), table.encode());
    }
    return table.root();
  }

  public void put(long table, byte[] key, byte[] value) {
    trees.put(table, key, value);
  }

  public void remove(long table, byte[] key) {
    trees.remove(table, key);
  }

  /** Removes a table if it exists. */
  public void drop(String name) {
    StoredTable table = catalog.find(name);
    if (table != null) {
      trees.remove(Catalog.ROOT, StoredTable.key(name));
      catalog.forget(name);
      droppedRoots.add(table.root());
    }
  }

  /** Frees the pages of dropped tables. No reader can reach them, so none has to wait for this. */
  void freeDropped() {
    while (!droppedRoots.isEmpty()) {
      trees.destroy(droppedRoots.remove());
    }
  }
}
