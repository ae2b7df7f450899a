package dev.troth.internal.table;

import dev.troth.TableDefinition;
import dev.troth.internal.page.Pages;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The tables in one state of the pages. Thread-safe, as long as the pages do not change. */
public final class Catalog {
  static final long ROOT = 0;

  private static final int MAX_REMEMBERED = 4096;

  private final Pages pages;
  private final Tree entries;
  private final Map<String, StoredTable> remembered = new ConcurrentHashMap<>();

  Catalog(Pages pages) {
    this.pages = pages;
    this.entries = new Tree(pages, ROOT);
  }

  /** Returns a table's tree, or null if there is none. Refuses a contradicting definition. */
  public @Nullable Tree tree(TableDefinition wanted) {
    StoredTable table = find(wanted.name());
    if (table == null) {
      return null;
    }
    Definitions.verify(wanted, table.definition());
    return new Tree(pages, table.root());
  }

  public @Nullable TableDefinition definition(String name) {
    StoredTable table = find(name);
    return table == null ? null : table.definition();
  }

  /** Lists the tables by name. */
  public List<TableDefinition> definitions() {
    return all().stream().map(StoredTable::definition).toList();
  }

  List<StoredTable> all() {
    List<StoredTable> tables = new ArrayList<>();
    for (TreeCursor cursor = entries.cursor(KeySpan.ALL, false); cursor.next(); ) {
      tables.add(StoredTable.decode(cursor.key(), cursor.value(), pages));
    }
    return tables;
  }

  @Nullable StoredTable find(String name) {
    StoredTable table = remembered.get(name);
    if (table == null) {
      byte[] key = StoredTable.key(name);
      byte[] value = entries.get(key);
      if (value == null) {
        return null;
      }
      if (remembered.size() >= MAX_REMEMBERED) {
        remembered.clear();
      }
      table = StoredTable.decode(key, value, pages);
      remembered.put(name, table);
    }
    return table;
  }

  /** Notes that the writer has removed a table. */
  void forget(String name) {
    remembered.remove(name);
  }
}
