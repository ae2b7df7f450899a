package dev.troth.internal.table;

import dev.troth.CheckReport;
import dev.troth.TableDefinition;
import dev.troth.internal.io.Health;
import dev.troth.internal.page.Findings;
import dev.troth.internal.page.Pager;
import java.util.BitSet;
import java.util.concurrent.locks.ReentrantLock;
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
  private final Catalog newest;
  private final TableWriter writer;
  private final Latch latch = new Latch();

  /** Held from the start of a batch to the end of its clean-up. */
  private final ReentrantLock changing = new ReentrantLock();

  /** Guarded by the latch. */
  private @Nullable TableSnapshot standIn;

  public Tables(Pager pager, Health health) {
    this.pager = pager;
    this.health = health;
    this.newest = new Catalog(pager);
    TreeWriter trees = new TreeWriter(pager);
    this.writer = new TableWriter(newest, trees);
    if (pager.allocated().isEmpty()) {
      trees.create(); // The first page of a new store is the catalog's root.
    }
  }

  /** Runs a short read. Nothing that it returns may refer to a page. */
  public <T extends @Nullable Object> T read(Function<Catalog, T> reader) {
    long stamp = latch.lockShared();
    try {
      health.check();
      return reader.apply(standIn == null ? newest : standIn.catalog());
    } finally {
      latch.unlock(stamp);
    }
  }

  public byte @Nullable [] get(TableDefinition table, byte[] key) {
    LargeValue large;
    TableSnapshot snapshot;
    long stamp = latch.lockShared();
    try {
      health.check();
      Tree tree = (standIn == null ? newest : standIn.catalog()).tree(table);
      Tree.Position found = tree == null ? null : tree.find(key);
      if (found == null || !found.leaf().isLarge(found.index())) {
        return found == null ? null : found.value();
      }
      large = found.large();
      snapshot = latchedSnapshot();
    } finally {
      latch.unlock(stamp);
    }
    try (snapshot) {
      return large.read(snapshot.pages());
    }
  }

  /** Returns whether a change can be applied without reading the disk, as things stand. */
  public boolean areInMemory() {
    return pager.holdsEverything();
  }

  public TableSnapshot snapshot() {
    return read(catalog -> latchedSnapshot());
  }

  private TableSnapshot latchedSnapshot() {
    return new TableSnapshot(standIn == null ? pager.snapshot() : standIn.pages().share());
  }

  /**
   * Applies a batch. If it throws, the caller must fail the engine; readers are kept from the
   * half-changed pages for good.
   */
  public void change(boolean bulky, Consumer<TableWriter> batch) {
    changing.lock();
    try {
      if (bulky) {
        TableSnapshot before = snapshot();
        exclusively(() -> standIn = before);
        batch.accept(writer);
        exclusively(() -> standIn = null);
        before.close();
      } else {
        exclusively(() -> batch.accept(writer));
      }
      writer.freeDropped();
    } finally {
      changing.unlock();
    }
  }

  private void exclusively(Runnable action) {
    long stamp = latch.lockExclusive();
    try {
      action.run();
    } catch (RuntimeException | Error e) {
      health.fail(e);
      throw e;
    } finally {
      latch.unlock(stamp);
    }
  }

  /** Verifies the structure of every table, and that each page in use belongs to exactly one. */
  public CheckReport check(Findings findings) {
    BitSet allocated;
    TableSnapshot snapshot;
    changing.lock();
    try {
      allocated = pager.allocated();
      snapshot = snapshot();
    } finally {
      changing.unlock();
    }
    try (snapshot) {
      return new TableCheck(snapshot, allocated, findings).run();
    }
  }
}
