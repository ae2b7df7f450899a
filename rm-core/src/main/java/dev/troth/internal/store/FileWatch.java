package dev.troth.internal.store;

import dev.troth.StorageException;
import dev.troth.internal.io.Disk;
import dev.troth.internal.io.Health;
import dev.troth.internal.io.OwnedDisk;
import dev.troth.internal.io.Text;
import dev.troth.internal.page.DataFile;
import java.io.IOException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Stops an engine whose files are no longer the ones at its path. Thread-safe.
 *
 * <p>A change that the housekeeper finds refuses new commits at once, but stops the engine only at
 * the next tick. So a commit that is under way can still learn its outcome.
 */
final class FileWatch {
  /**
   * A commit looks for itself if the housekeeper has not for this long, as after a pause of the
   * JVM.
   */
  private static final long STALE_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

  private final @Nullable OwnedDisk disk;
  private final DataFile file;
  private final Health health;
  private volatile long lookedAtNanos = System.nanoTime();
  private volatile @Nullable StorageException change;

  /** Only an {@link OwnedDisk} is watched. */
  FileWatch(Disk disk, DataFile file, Health health) {
    this.disk = disk instanceof OwnedDisk owned ? owned : null;
    this.file = file;
    this.health = health;
  }

  void tick() {
    try {
      stopIfChanged();
      look();
    } catch (OutOfMemoryError e) {
      // Looking changes nothing, so the next tick can try again.
    }
  }

  void beforeCommit() {
    if (disk != null && System.nanoTime() - lookedAtNanos > STALE_NANOS) {
      look();
    }
    if (change != null) {
      stopIfChanged();
      health.check();
    }
  }

  /** Looks now, and stops the engine if anything has changed. */
  void verify() {
    look();
    stopIfChanged();
  }

  private void look() {
    if (disk == null || change != null || health.hasFailed()) {
      return;
    }
    long now = System.nanoTime();
    try {
      disk.verify();
      if (file.wasOverwritten()) {
        throw disk.overwritten(DataFile.NAME);
      }
      lookedAtNanos = now;
    } catch (IOException e) {
      change = new StorageException(Text.escape(String.valueOf(e.getMessage())), e);
    }
  }

  private void stopIfChanged() {
    StorageException found = change;
    if (found != null) {
      health.fail(found);
    }
  }
}
