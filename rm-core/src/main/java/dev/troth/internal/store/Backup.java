package dev.troth.internal.store;

import static java.util.Objects.requireNonNull;

import dev.troth.Store;
import dev.troth.StoreDamagedException;
import dev.troth.StoreOptions;
import dev.troth.internal.io.ByteWriter;
import dev.troth.internal.io.Cleanup;
import dev.troth.internal.io.Disk;
import dev.troth.internal.io.Volume;
import dev.troth.internal.log.LogPoint;
import dev.troth.internal.page.DataFile;
import dev.troth.internal.page.PageImage;
import dev.troth.internal.page.PageSnapshot;
import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A copy of a store between two transactions. It reads a snapshot, so it holds up no writer. */
final class Backup {
  private final Recovery state;
  private @Nullable PageSnapshot pages;
  private BitSet allocated = new BitSet();
  private Consumer<ByteWriter> prepared = out -> {};
  private long position;

  private Backup(Recovery state) {
    this.state = state;
  }

  /**
   * Writes and checks a backup, and returns its position. It gives up when {@code ensureOpen}
   * throws.
   */
  static long write(Engine engine, Disk target, Runnable ensureOpen) {
    Volume volume = new Volume(target, "The backup");
    Contents.requireEmpty(volume);
    Backup backup = new Backup(engine.state());
    try (PageImage image = new PageImage(volume, engine.id())) {
      engine.betweenTransactions(backup::capture);
      try (PageSnapshot snapshot = requireNonNull(backup.pages)) {
        image.copy(snapshot, backup.allocated, ensureOpen);
      }
      image.finish(backup.position, backup.prepared);
    }
    verify(target, engine.options());
    return backup.position;
  }

  /** Checks a data file that was just made, and deletes it unless it is sound. */
  static void verify(Disk disk, StoreOptions options) {
    try {
      Engine copy =
          Engine.open(disk, options.toBuilder().readOnly(true).cacheBytes(8 << 20).build());
      try (Store store = copy.newHandle(copy::abandon)) {
        List<String> problems = store.check().problems();
        if (!problems.isEmpty()) {
          throw new StoreDamagedException(
              "The copy fails its check, and was deleted: " + problems.get(0));
        }
      }
    } catch (RuntimeException e) {
      Cleanup.after(e, () -> new Volume(disk).delete(DataFile.NAME));
      throw e;
    }
  }

  private void capture(LogPoint at) {
    Lineage lineage = state.lineage();
    position = at.position();
    allocated = state.pager.allocated();
    prepared =
        new Lineage(
                lineage.timeline(),
                at.salt(),
                lineage.isBackup() ? lineage.backupTime() : System.currentTimeMillis(),
                "")
            .with(state.ledger);
    pages = state.pager.snapshot();
  }
}
