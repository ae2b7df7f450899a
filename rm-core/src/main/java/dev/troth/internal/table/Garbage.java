package dev.troth.internal.table;

import static java.util.Objects.requireNonNull;

import dev.troth.internal.io.Tidying;
import dev.troth.internal.page.Pager;
import dev.troth.spi.Inspector;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Queue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The dropped tables and replaced large values of a batch. They are freed after it, when no reader
 * has to wait for that. What only a damaged page leads to stays allocated, with a {@link LeakMark}.
 */
final class Garbage {
  private final Pager pager;
  private final Queue<Consumer<Collector>> items = new ArrayDeque<>();

  /** The pages that were found so far, or null if none were looked for. */
  private @Nullable Collector collector;

  private boolean atOnce;

  Garbage(Pager pager) {
    this.pager = pager;
  }

  /**
   * Sets whether an item's pages are looked for as soon as it is added. A bulky batch keeps no
   * reader waiting, and may have more items than the heap can list.
   */
  void collectAtOnce(boolean atOnce) {
    this.atOnce = atOnce;
  }

  void add(TableReader table) {
    add(pages -> pages.addTable(table));
  }

  void add(TableReader table, byte[] reference) {
    add(pages -> pages.addValue(table, reference));
  }

  private void add(Consumer<Collector> item) {
    items.add(item);
    if (atOnce) {
      collect();
    }
  }

  void free() {
    collect();
    if (collector != null) {
      BitSet found = collector.found;
      boolean leaks = collector.metDamage;
      collector = null;
      found.stream().forEach(id -> attempt(() -> pager.free(id)));
      if (leaks) {
        LeakMark.leave(pager);
      }
    }
  }

  private void collect() {
    while (!items.isEmpty()) {
      collector = collector == null ? new Collector() : collector;
      items.remove().accept(collector);
    }
  }

  private static boolean attempt(Runnable step) {
    return Tidying.unlessDamaged(
            () -> {
              step.run();
              return true;
            })
        != null;
  }

  /** Nothing is freed until all is found, since an inspection may read a page twice. */
  private final class Collector implements Inspector {
    final BitSet found = new BitSet();
    boolean metDamage;
    private @Nullable TableReader inspected;

    void addTable(TableReader table) {
      inspected = table;
      follow(() -> table.method.inspect(pager, table.root, this));
    }

    void addValue(TableReader table, byte[] cell) {
      LargeValue large = Tidying.unlessDamaged(() -> table.large(cell));
      if (large != null) {
        large.inspect(pager, this);
      }
    }

    @Override
    public boolean page(long id, Runnable inspection) {
      if (id <= Catalog.SYSTEM || !pager.isAllocated(id) || found.get((int) id)) {
        return false;
      }
      found.set((int) id);
      return follow(inspection);
    }

    private boolean follow(Runnable inspection) {
      boolean sound = attempt(inspection);
      metDamage |= !sound;
      return sound;
    }

    @Override
    public void record(byte[] key, byte[] value) {
      addValue(requireNonNull(inspected), value);
    }
  }
}
