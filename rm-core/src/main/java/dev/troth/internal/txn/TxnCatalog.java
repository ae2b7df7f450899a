package dev.troth.internal.txn;

import dev.troth.TableDefinition;
import dev.troth.internal.io.Text;
import dev.troth.internal.lock.LockMode;
import dev.troth.internal.lock.Target;
import dev.troth.internal.table.Catalog;
import dev.troth.internal.table.Definitions;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Which tables exist, as a transaction sees and changes it. */
final class TxnCatalog {
  /** Locked as a table of this name, which no real one can have. */
  private static final String CATALOG = "";

  private TxnCatalog() {}

  static List<TableDefinition> list(Txn txn) {
    lockList(txn, LockMode.SHARED);
    Map<String, TableDefinition> committed = new HashMap<>();
    txn.engine()
        .tables
        .read(Catalog::definitions)
        .forEach(table -> committed.put(table.name(), table));
    return txn.whileUsable(
        () -> {
          Set<String> names = new HashSet<>(committed.keySet());
          for (Txn at = txn; at != null; at = at.parent()) {
            names.addAll(at.writes().tableNames());
          }
          return names.stream()
              .sorted(Comparator.comparing(Text::encode, Arrays::compareUnsigned))
              .map(name -> Overlay.definition(txn, name, () -> committed.get(name)))
              .filter(Objects::nonNull)
              .toList();
        });
  }

  static boolean create(Txn txn, TableDefinition table) {
    txn.engine().commitPath.requireWritable();
    lockWhole(txn, table.name(), LockMode.INTENT_EXCLUSIVE);
    if (txn.whileUsable(() -> exists(txn, table))) {
      return false;
    }
    lockCreation(txn, table);
    return txn.whileUsable(
        () -> {
          boolean missing = !exists(txn, table);
          if (missing) {
            txn.writes().define(table);
          }
          return missing;
        });
  }

  /** Refuses a definition that contradicts the table's. Needs the family's mutex. */
  static boolean exists(Txn txn, TableDefinition table) {
    TableDefinition actual = visible(txn, table.name());
    Definitions.verify(table, actual);
    return actual != null;
  }

  static boolean drop(Txn txn, String table) {
    txn.engine().commitPath.requireWritable();
    lockWhole(txn, table, LockMode.EXCLUSIVE);
    if (txn.whileUsable(() -> visible(txn, table)) == null) {
      return false;
    }
    lockList(txn, LockMode.INTENT_EXCLUSIVE);
    txn.runWhileUsable(() -> txn.writes().drop(table));
    return true;
  }

  /** Keeps out creators with another definition, and those who list the tables. */
  static void lockCreation(Txn txn, TableDefinition table) {
    Locking.acquire(
        txn,
        table.name(),
        new Target.Definition(table),
        LockMode.EXCLUSIVE,
        () -> "the right to create the table " + table);
    lockList(txn, LockMode.INTENT_EXCLUSIVE);
  }

  static void lockWhole(Txn txn, String table, LockMode mode) {
    Locking.acquire(txn, table, Target.WHOLE, mode, () -> "the whole table " + Text.quote(table));
  }

  /** Returns the table's definition, or null if it does not exist. Needs the family's mutex. */
  private static @Nullable TableDefinition visible(Txn txn, String table) {
    return Overlay.definition(
        txn, table, () -> txn.engine().tables.read(catalog -> catalog.definition(table)));
  }

  private static void lockList(Txn txn, LockMode mode) {
    Locking.acquire(txn, CATALOG, Target.WHOLE, mode, () -> "the list of tables");
  }
}
