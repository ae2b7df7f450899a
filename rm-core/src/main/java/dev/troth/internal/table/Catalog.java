package dev.troth.internal.table;

import dev.troth.TableDefinition;
import dev.troth.internal.io.KeySpan;
import dev.troth.internal.page.PageView;
import dev.troth.internal.table.kind.Tree;
import dev.troth.spi.AccessMethod;
import dev.troth.spi.Scan;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The tables in one state of the pages. Thread-safe, as long as the pages do not change. */
public final class Catalog {
  static final long ROOT = 0;
  static final long SYSTEM = 1;

  private static final int MAX_REMEMBERED = 4096;

  private record Entry(TableDefinition definition, TableReader reader) {}

  private final PageView pages;
  private final Registry<AccessMethod> kinds;
  private final Map<String, Entry> remembered = new ConcurrentHashMap<>();

  Catalog(PageView pages, Registry<AccessMethod> kinds) {
    this.pages = pages;
    this.kinds = kinds;
  }

  /** Returns a table, or null if there is none. Refuses a contradicting definition. */
  public @Nullable TableReader table(TableDefinition wanted) {
    Entry entry = find(wanted.name());
    if (entry == null) {
      return null;
    }
    Definitions.verify(wanted, entry.definition);
    return entry.reader;
  }

  /** Returns the tree in which the layers above keep records of their own. */
  public TableReader system() {
    return new TableReader(Tree.KIND, pages, SYSTEM);
  }

  public @Nullable TableDefinition definition(String name) {
    Entry entry = find(name);
    return entry == null ? null : entry.definition;
  }

  /** Lists the tables by name. */
  public List<TableDefinition> definitions() {
    return all().stream().map(StoredTable::definition).toList();
  }

  TableReader entries() {
    return new TableReader(Tree.KIND, pages, ROOT);
  }

  List<StoredTable> all() {
    List<StoredTable> tables = new ArrayList<>();
    for (Scan scan = entries().scan(KeySpan.ALL, false); scan.next(); ) {
      tables.add(StoredTable.decode(scan.key(), scan.value(), pages));
    }
    return tables;
  }

  TableReader reader(StoredTable table) {
    return new TableReader(kinds.get(table.definition().kind()), pages, table.root());
  }

  @Nullable TableReader reader(String name) {
    Entry entry = find(name);
    return entry == null ? null : entry.reader;
  }

  /** Notes that the writer has removed a table. */
  void forget(String name) {
    remembered.remove(name);
  }

  private @Nullable Entry find(String name) {
    Entry entry = remembered.get(name);
    if (entry == null) {
      byte[] key = StoredTable.key(name);
      byte[] value = entries().cell(key);
      if (value == null) {
        return null;
      }
      if (remembered.size() >= MAX_REMEMBERED) {
        remembered.clear();
      }
      StoredTable table = StoredTable.decode(key, value, pages);
      entry = new Entry(table.definition(), reader(table));
      remembered.put(name, entry);
    }
    return entry;
  }
}
