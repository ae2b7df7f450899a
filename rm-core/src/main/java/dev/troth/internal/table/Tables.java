package dev.troth.internal.table;

import dev.troth.CheckReport;
import dev.troth.TableDefinition;
import dev.troth.internal.io.Health;
import dev.troth.internal.io.Mutex;
import dev.troth.internal.io.Tidying;
import dev.troth.internal.page.Findings;
import dev.troth.internal.page.PageSnapshot;
import dev.troth.internal.page.Pager;
import dev.troth.internal.table.kind.Tree;
import dev.troth.spi.AccessMethod;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The committed tables, which change in place, one batch at a time. Thread-safe.
 *
 * <p>A latch keeps readers out while a batch is applied, so they see it whole or not at all. Nobody
 * holds the latch for long: during a bulky batch a snapshot of the state before it stands in for
 * the tables, and a large value is read from a snapshot too.
 */
public final class Tables {
  private final Pager pager;
  private final Health health;
  private final Registry<AccessMethod> kinds;
  private final Catalog newest;
  private final TableWriter writer;
  private final Latch latch = new Latch();

  /** Held from the start of a batch to the end of its clean-up. */
  private final Mutex changing = new Mutex();

  /** Guarded by the latch. */
  private @Nullable TableSnapshot standIn;

  public Tables(Pager pager, Health health, Registry<AccessMethod> kinds) {
    this.pager = pager;
    this.health = health;
    this.kinds = kinds;
    this.newest = new Catalog(pager, kinds);
    this.writer = new TableWriter(pager, newest, kinds);
    if (pager.allocated().isEmpty()) {
      // The first pages of a new store are the roots of the catalog and of the system tree.
      Tree.KIND.create(pager);
      Tree.KIND.create(pager);
    }
  }

  public Registry<AccessMethod> kinds() {
    return kinds;
  }

  /** Refuses a kind that is not registered or cannot read its tables. Damage is left for later. */
  public void verifyKinds() {
    Set<String> verified = new HashSet<>();
    List<StoredTable> tables =
        Objects.requireNonNullElse(Tidying.unlessDamaged(newest::all), List.of());
    for (StoredTable table : tables) {
      if (verified.add(table.definition().kind())) {
        Tidying.unlessDamaged(newest.reader(table)::size);
      }
    }
  }

  /** Runs a short read. Nothing that it returns may refer to a page. */
  public <T extends @Nullable Object> T read(Function<Catalog, T> reader) {
    return latch.shared(() -> reader.apply(readable()));
  }

  /** Needs the latch. */
  private Catalog readable() {
    health.check();
    if (standIn != null) {
      return standIn.catalog();
    }
    pager.requireFit();
    return newest;
  }

  /** Returns a value, which the caller must close, or null if there is none. */
  public @Nullable Pinned open(TableDefinition definition, byte[] key) {
    return latch.shared(
        () -> {
          TableReader table = readable().table(definition);
          byte[] cell = table == null ? null : table.cell(key);
          if (table == null || cell == null) {
            return null;
          }
          LargeValue large = table.large(cell);
          if (large == null) {
            return new Pinned(table.contentOf(cell), null);
          }
          TableSnapshot snapshot = latchedSnapshot();
          return new Pinned(large.in(snapshot.pages()), snapshot);
        });
  }

  /** Returns a number that rises before each batch changes a table, and perhaps at other times. */
  public long version(String table) {
    return writer.version(table);
  }

  /** Returns whether a change can be applied without reading the disk, as things stand. */
  public boolean areInMemory() {
    return pager.holdsEverything();
  }

  public TableSnapshot snapshot() {
    return read(catalog -> latchedSnapshot());
  }

  private TableSnapshot latchedSnapshot() {
    PageSnapshot pages = standIn == null ? pager.snapshot() : standIn.pages().share();
    return new TableSnapshot(new Catalog(pages, kinds), pages);
  }

  /**
   * Applies a batch. If that throws, the engine has failed, and nobody sees a part of the batch.
   */
  public void change(boolean bulky, Consumer<TableWriter> batch) {
    Runnable changes = () -> pager.change(() -> writer.run(bulky, batch));
    changing.run(
        () -> {
          if (bulky) {
            TableSnapshot before = snapshot();
            latch.exclusive(() -> standIn = before);
            changes.run();
            latch.exclusive(() -> standIn = null);
            before.close();
          } else {
            latch.exclusive(changes);
          }
          writer.freeGarbage();
        });
  }

  /** Verifies the structure of every table, and that each page in use belongs to exactly one. */
  public CheckReport check(Findings findings) {
    BitSet allocated = new BitSet();
    try (TableSnapshot snapshot =
        changing.call(
            () -> {
              allocated.or(pager.allocated());
              return snapshot();
            })) {
      return new TableCheck(snapshot, allocated, findings).run();
    }
  }
}
