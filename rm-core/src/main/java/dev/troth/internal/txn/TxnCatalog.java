package dev.troth.internal.txn;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.troth.TableDefinition;
import dev.troth.internal.io.Text;
import dev.troth.internal.lock.HeldLock;
import dev.troth.internal.lock.LockMode;
import dev.troth.internal.lock.Target;
import dev.troth.internal.table.Catalog;
import dev.troth.internal.table.Definitions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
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
    lockCreation(txn, table, LockMode.EXCLUSIVE);
    return txn.whileUsable(
        () -> {
          boolean missing = !exists(txn, table);
          if (missing) {
            txn.change(() -> txn.writes().define(table));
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
    txn.runWhileUsable(() -> txn.change(() -> txn.writes().drop(table)));
    return true;
  }

  /** Locks what a write needs in order to create its table. Other such writers may go on. */
  static void lockCreationByWrite(Txn txn, TableDefinition table) {
    lockCreation(txn, table, LockMode.ADD);
  }

  /**
   * Locks the table's name in the list of tables, which keeps out those who list them. {@code
   * create} tells its caller who came first, so it must have the name to itself.
   */
  private static void lockCreation(Txn txn, TableDefinition table, LockMode onName) {
    Supplier<String> what = () -> "the right to create the table " + table;
    lockList(txn, LockMode.INTENT_EXCLUSIVE);
    Locking.acquire(txn, CATALOG, name(table.name()), onName, what);
    Locking.acquire(txn, table.name(), new Target.Definition(table), LockMode.EXCLUSIVE, what);
  }

  /** Adds the locks on tables' names to those of a prepare record. Release 1.0.0 took none. */
  static List<HeldLock> withNames(List<HeldLock> locks) {
    List<HeldLock> all = new ArrayList<>(locks);
    for (HeldLock lock : locks) {
      if (lock.target() instanceof Target.Definition) {
        all.add(new HeldLock(CATALOG, name(lock.table()), LockMode.ADD.bit));
      }
    }
    return all;
  }

  /** Returns the table whose name a lock is on, or null if it is some other lock. */
  static @Nullable String lockedName(HeldLock lock) {
    return lock.table().equals(CATALOG) && lock.target() instanceof Target.Key key
        ? new String(key.key(), UTF_8)
        : null;
  }

  private static Target name(String table) {
    return new Target.Key(Text.encode(table));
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
