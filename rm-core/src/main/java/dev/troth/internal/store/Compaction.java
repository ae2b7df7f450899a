package dev.troth.internal.store;

import static java.util.Objects.requireNonNull;

import dev.troth.CompactionReport;
import dev.troth.OutcomeUnknownException;
import dev.troth.internal.page.Pager;
import dev.troth.internal.table.Catalog;
import dev.troth.internal.table.TableWriter;
import dev.troth.internal.table.Tables;
import java.util.BitSet;
import java.util.PrimitiveIterator;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Packs the trees, moves pages to the front of the file, and cuts off its end.
 *
 * <p>The log is logical and pages are shadowed, so none of this is logged, and a crash only loses
 * it. Each short step takes a turn between two transactions.
 */
final class Compaction {
  private static final int PAGES_PER_STEP = 32;

  /** Frequent checkpoints let it reuse the blocks that it has left, and so need little room. */
  private static final int PAGES_PER_CHECKPOINT = 2048;

  private static final int MAX_ROUNDS = 4;

  private final Writer writer;
  private final Pager pager;
  private final Tables tables;
  private final Runnable ensureOpen;

  Compaction(Writer writer, Recovery state, Runnable ensureOpen) {
    this.writer = writer;
    this.pager = state.pager;
    this.tables = state.tables;
    this.ensureOpen = ensureOpen;
  }

  CompactionReport run() {
    checkpoint(); // Pages that are not written yet count towards the size before.
    long before = pager.fileBytes();
    tables.read(Catalog::definitions).forEach(table -> pack(table.name()));
    checkpoint();
    for (int round = 0; round < MAX_ROUNDS; round++) {
      BitSet stragglers = new BitSet();
      writer.checkpointer.between(() -> stragglers.or(pager.stragglers()));
      move(stragglers.stream().iterator());
      checkpoint();
    }
    writer.checkpointer.between(() -> turn(pager::shrink));
    return new CompactionReport(before, pager.fileBytes(), pager.retainedBytes());
  }

  private void pack(String table) {
    AtomicReference<byte @Nullable []> next = new AtomicReference<>(new byte[0]);
    while (next.get() != null) {
      step(editor -> next.set(editor.pack(table, requireNonNull(next.get()), PAGES_PER_STEP)));
    }
  }

  private void move(PrimitiveIterator.OfInt ids) {
    while (ids.hasNext()) {
      step(
          editor -> {
            for (int i = 0; i < PAGES_PER_STEP && ids.hasNext(); i++) {
              editor.rewrite(ids.nextInt());
            }
          });
    }
  }

  private void step(Consumer<TableWriter> change) {
    turn(() -> tables.change(false, change));
    if (pager.changedPages() >= PAGES_PER_CHECKPOINT) {
      checkpoint();
    }
  }

  private void turn(Runnable action) {
    ensureOpen.run();
    try {
      writer.log.pass(false, position -> action.run());
    } catch (OutcomeUnknownException e) {
      ensureOpen.run(); // The store has failed, but no transaction of the caller's is in doubt.
      throw e;
    }
  }

  private void checkpoint() {
    writer.checkpointer.runIf(() -> true);
  }
}
