package dev.troth.internal.store;

import dev.troth.InvalidArgumentException;
import dev.troth.NotAStoreException;
import dev.troth.StoreDamagedException;
import dev.troth.StoreOptions;
import dev.troth.internal.io.Directory;
import dev.troth.internal.io.DirectoryLock;
import dev.troth.internal.io.Text;
import dev.troth.internal.io.Volume;
import dev.troth.internal.log.LogTail;
import dev.troth.internal.page.DataFile;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** Decides from a directory's entries whether it holds a store, could hold one, or must not. */
final class Contents {
  static final String OWN_DIRECTORY = "the store's own directory";

  private static final String DRAFT = DataFile.NAME + Volume.UNFINISHED;

  private Contents() {}

  /** Returns whether a store must be created, and refuses a directory that cannot be opened. */
  static boolean needsCreating(Volume volume, StoreOptions options) {
    if (!mayCreate(options)) {
      requireStore(volume);
      return false;
    }
    boolean vacant = isVacant(volume);
    if (vacant) {
      options.archiveDirectory().ifPresent(archive -> refuseArchiveInside(volume, archive));
    }
    return vacant;
  }

  /** Such an archive would be lost together with the store. */
  static void refuseArchiveInside(Volume store, Path archive) {
    store.refuseInside(archive, "The archive", OWN_DIRECTORY);
  }

  /**
   * Makes the draft of the data file before the lock file exists. The draft becomes the data file
   * in one rename, so a lock file with neither beside it shows that the data file was lost.
   */
  static void beginCreating(Directory directory) {
    directory.ensureFile(DRAFT);
    Volume volume = new Volume(directory.disk());
    removeDraft(volume); // Another process may have created the store meanwhile.
    volume.forceDirectory();
  }

  /** Deletes a draft that lies beside a data file, where it would hide that file's loss. */
  static void removeDraft(Volume volume) {
    List<String> files = volume.list();
    if (files.contains(DataFile.NAME) && files.contains(DRAFT)) {
      volume.delete(DRAFT);
    }
  }

  static void requireStore(Volume volume) {
    if (isVacant(volume)) {
      throw Directory.notFound(volume.location());
    }
  }

  /** Returns whether there is no store, and refuses a directory that could not take one either. */
  private static boolean isVacant(Volume volume) {
    List<String> files = volume.list();
    if (files.contains(DataFile.NAME)) {
      return false;
    }
    if (LogTail.existsAmong(files)) {
      throw new StoreDamagedException(
          volume.describe(DataFile.NAME)
              + " is missing, although its log is there. Put it back, or restore a backup");
    }
    if (files.contains(DirectoryLock.FILE) && !files.contains(DRAFT)) {
      throw new StoreDamagedException(
          volume.describe(DataFile.NAME)
              + " is missing, although "
              + DirectoryLock.FILE
              + " shows that a store was here. Put it back, or restore a backup."
              + " To begin a new, empty store, delete "
              + DirectoryLock.FILE);
    }
    Optional<String> foreign =
        files.stream().filter(name -> !isHarmless(name)).sorted().findFirst();
    if (foreign.isPresent()) {
      throw new NotAStoreException(
          volume.location()
              + " is not a Troth store, and holds other files such as "
              + Text.quote(foreign.get())
              + ". Check the path; a new store needs a directory of its own");
    }
    return true;
  }

  /** Refuses a directory into which a copy of a store must not be written. */
  static void requireEmpty(Volume volume) {
    Optional<String> other =
        volume.list().stream()
            .filter(name -> !isHarmless(name) || name.equals(DirectoryLock.FILE))
            .sorted()
            .findFirst();
    if (other.isPresent()) {
      throw new InvalidArgumentException(
          volume.location()
              + " holds "
              + Text.quote(other.get())
              + ". Give a directory that is missing or empty");
    }
  }

  static boolean mayCreate(StoreOptions options) {
    return options.create() && !options.readOnly();
  }

  /** What an interrupted creation leaves, and what systems and tools put in empty directories. */
  static boolean isHarmless(String name) {
    return name.equals(DirectoryLock.FILE)
        || name.equals(DRAFT)
        || name.equals("lost+found")
        || name.startsWith(".");
  }
}
