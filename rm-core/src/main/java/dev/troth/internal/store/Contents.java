package dev.troth.internal.store;

import dev.troth.NotAStoreException;
import dev.troth.StoreDamagedException;
import dev.troth.StoreOptions;
import dev.troth.internal.io.Directory;
import dev.troth.internal.io.DirectoryLock;
import dev.troth.internal.io.Disk;
import dev.troth.internal.io.Text;
import dev.troth.internal.io.Volume;
import dev.troth.internal.log.LogTail;
import dev.troth.internal.page.DataFile;
import java.util.List;
import java.util.Optional;

/** Decides from a directory's entries whether it holds a store, could hold one, or must not. */
final class Contents {
  private Contents() {}

  /** Returns whether a store must be created, and refuses a directory that cannot be opened. */
  static boolean needsCreating(Volume volume, StoreOptions options) {
    List<String> files = volume.list();
    if (files.contains(DataFile.NAME)) {
      return false;
    }
    if (LogTail.existsAmong(files)) {
      throw new StoreDamagedException(
          volume.describe(DataFile.NAME)
              + " is missing, although its log is there. Put it back, or restore a backup");
    }
    Optional<String> foreign =
        files.stream().filter(name -> !isHarmless(name)).sorted().findFirst();
    if (foreign.isPresent()) {
      throw new NotAStoreException(
          volume.location()
              + " is not a Troth store, and holds other files such as "
              + Text.quote(foreign.get())
              + ". Give the store a directory of its own");
    }
    if (!mayCreate(options)) {
      throw Directory.notFound(volume.location());
    }
    return true;
  }

  /**
   * Refuses what can be refused without the lock, so that no lock file is left where none was. If
   * there is one, a writer may be changing the directory, and it is judged only under the lock.
   */
  static void vet(Volume volume, StoreOptions options) {
    if (volume.list().contains(DirectoryLock.FILE)) {
      return;
    }
    if (!needsCreating(volume, options)) {
      DataFile.open(volume, Disk.Access.READ).close();
    }
  }

  static boolean mayCreate(StoreOptions options) {
    return options.create() && !options.readOnly();
  }

  /** What an interrupted creation leaves, and what systems and tools put in empty directories. */
  private static boolean isHarmless(String name) {
    return name.equals(DirectoryLock.FILE)
        || name.equals(DataFile.NAME + Volume.UNFINISHED)
        || name.equals("lost+found")
        || name.startsWith(".");
  }
}
