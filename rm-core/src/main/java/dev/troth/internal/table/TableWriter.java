package dev.troth.internal.table;

import dev.troth.TableDefinition;
import dev.troth.internal.io.Tidying;
import dev.troth.internal.page.Pager;
import dev.troth.internal.table.kind.Tree;
import dev.troth.spi.AccessMethod;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Changes the newest state of the tables, for one thread at a time. */
public final class TableWriter {
  private final Pager pager;
  private final Catalog catalog;
  private final Registry<AccessMethod> kinds;
  private final Garbage garbage;
  private @Nullable TableEditor opened;

  /** How often tables were opened or dropped. Tables whose names collide share a count. */
  private final AtomicLongArray versions = new AtomicLongArray(64);

  TableWriter(Pager pager, Catalog catalog, Registry<AccessMethod> kinds) {
    this.pager = pager;
    this.catalog = catalog;
    this.kinds = kinds;
    this.garbage = new Garbage(pager);
  }

  /** Creates a table unless it exists. The editor is valid until the next open or drop. */
  public TableEditor open(TableDefinition definition) {
    finishOpened();
    versions.incrementAndGet(slot(definition.name()));
    TableReader table = catalog.reader(definition.name());
    if (table == null) {
      StoredTable created = new StoredTable(definition, kinds.get(definition.kind()).create(pager));
      edit(catalog.entries()).put(StoredTable.key(definition.name()), Content.of(created.encode()));
      table = catalog.reader(created);
    }
    opened = edit(table);
    return opened;
  }

  /** See {@link Catalog#system}. */
  public TableEditor system() {
    return edit(catalog.system());
  }

  /** Removes a table if it exists. */
  public void drop(String name) {
    finishOpened();
    versions.incrementAndGet(slot(name));
    TableReader table = catalog.reader(name);
    if (table != null) {
      edit(catalog.entries()).remove(StoredTable.key(name));
      catalog.forget(name);
      garbage.add(table);
    }
  }

  /**
   * Packs some leaves of a table from a key on, if it is a tree, and returns the key to go on with
   * or null. Damage ends that.
   */
  public byte @Nullable [] pack(String name, byte[] from, int leaves) {
    TableReader table = Tidying.unlessDamaged(() -> catalog.reader(name));
    byte[] next = from;
    for (int i = 0; i < leaves && next != null; i++) {
      byte[] key = next;
      next =
          table != null && table.method instanceof Tree tree
              ? Tidying.unlessDamaged(() -> tree.pack(pager, table.root, key))
              : null;
      pager.letGo();
    }
    return next;
  }

  /**
   * Marks a page as changed, if it is in use and sound, so that it moves to the lowest free block.
   */
  public void rewrite(long page) {
    if (pager.isAllocated(page)) {
      Tidying.unlessDamaged(() -> pager.write(page));
      pager.letGo();
    }
  }

  /** For any thread. */
  long version(String table) {
    return versions.get(slot(table));
  }

  private int slot(String table) {
    return Math.floorMod(table.hashCode(), versions.length());
  }

  void run(boolean bulky, Consumer<TableWriter> batch) {
    garbage.collectAtOnce(bulky);
    batch.accept(this);
    finishOpened();
  }

  private void finishOpened() {
    if (opened != null) {
      opened.finish();
      opened = null;
    }
  }

  void freeGarbage() {
    garbage.free();
  }

  private TableEditor edit(TableReader table) {
    return new TableEditor(table, pager, garbage);
  }
}
