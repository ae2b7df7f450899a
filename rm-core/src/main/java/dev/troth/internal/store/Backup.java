package dev.troth.internal.store;

import static java.util.Objects.requireNonNull;

import dev.troth.InvalidArgumentException;
import dev.troth.Store;
import dev.troth.StoreDamagedException;
import dev.troth.StoreOptions;
import dev.troth.internal.io.ByteWriter;
import dev.troth.internal.io.Cleanup;
import dev.troth.internal.io.Directory;
import dev.troth.internal.io.Disk;
import dev.troth.internal.io.Require;
import dev.troth.internal.io.Text;
import dev.troth.internal.io.Volume;
import dev.troth.internal.log.LogPoint;
import dev.troth.internal.page.DataFile;
import dev.troth.internal.page.PageImage;
import dev.troth.internal.page.PageSnapshot;
import java.nio.file.Path;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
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

  /** Finds or creates the directory for a backup, unless the store itself uses it. */
  static Disk target(Engine engine, Path directory) {
    Require.present(directory, "The directory");
    engine.state().volume.refuseInside(directory, "A backup", Contents.OWN_DIRECTORY);
    Optional<Path> archive = engine.options().archiveDirectory();
    if (archive.isPresent() && Directory.isSame(directory, archive.get())) {
      throw new InvalidArgumentException(
          Text.escape(directory.toAbsolutePath().toString())
              + " is the store's archive. Give a backup a directory of its own");
    }
    return Directory.created(directory).disk();
  }

  /**
   * Writes and checks a backup, and returns its position. It gives up when {@code ensureOpen}
   * throws.
   */
  static long write(Engine engine, Disk target, Runnable ensureOpen) {
    Volume volume = new Volume(target, "The backup");
    Contents.requireEmpty(volume);
    Backup backup = new Backup(engine.state());
    try (PageImage image = new PageImage(volume, engine.id(), cacheBytes(engine.options()))) {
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
          Engine.open(
              disk, options.toBuilder().readOnly(true).cacheBytes(cacheBytes(options)).build());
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

  /** A copy is written and checked in one pass each, and gains little from more. */
  private static long cacheBytes(StoreOptions options) {
    return Math.min(options.cacheBytes(), 4 << 20);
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
