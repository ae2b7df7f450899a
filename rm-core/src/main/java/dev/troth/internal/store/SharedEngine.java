package dev.troth.internal.store;

import static java.util.Objects.requireNonNull;

import dev.troth.StorageException;
import dev.troth.Store;
import dev.troth.StoreInUseException;
import dev.troth.StoreOptions;
import dev.troth.TrothException;
import dev.troth.internal.io.Directory;
import dev.troth.internal.io.DirectoryLock;
import dev.troth.internal.io.Disk;
import dev.troth.internal.io.OwnedDisk;
import dev.troth.internal.io.Volume;
import dev.troth.internal.page.DataFile;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * An engine with the lock of its directory and the handles that share it. Whatever step of starting
 * or stopping an Error cuts short, {@link #stop} can still free the directory. The caller lets one
 * thread at a time start, stop, add and remove.
 */
final class SharedEngine {
  final Directory directory;

  /** Set last in {@link #stop}. */
  boolean hasFreedDirectory;

  private final DirectoryLock lock;
  private @Nullable OwnedDisk disk;
  private volatile @Nullable Engine engine;
  private volatile boolean isRunning;

  /** Each with the path by which it was opened. */
  private final Map<Handle, Path> handles = new ConcurrentHashMap<>();

  SharedEngine(Directory directory) {
    this.directory = directory;
    this.lock = directory.newLock();
  }

  void start(StoreOptions options) {
    Volume volume = new Volume(directory.disk());
    vet(directory, volume, options);
    lock.acquire(options.readOnly());
    if (Contents.needsCreating(volume, options)) {
      directory.anchor();
    }
    disk = directory.ownedDisk();
    Engine opened = Engine.open(disk, options);
    engine = opened;
    opened.startThreads();
    opened.publish(directory.disk().location());
    lock.confirm();
    isRunning = true;
  }

  /** One without handles is left from an open or a close that was cut short. */
  boolean isUsable() {
    verifyFiles();
    return isRunning && hasHandles() && !requireNonNull(engine).hasFailed();
  }

  /** Fails the engine now if its files are no longer the ones at its path. For any thread. */
  void verifyFiles() {
    if (isRunning) {
      requireNonNull(engine).verifyFiles();
    }
  }

  Store newHandle(Directory openedAs, StoreOptions options, Consumer<Handle> onClose) {
    Engine running = requireNonNull(engine);
    if (!running.options().equals(options)) {
      throw new StoreInUseException(
          "The store in "
              + openedAs
              + " is open in this process with the options "
              + running.options()
              + ", which differ from "
              + options
              + ". Use the same, or close it first");
    }
    Handle handle = running.handle(onClose);
    requireNonNull(disk).addPath(openedAs.givenPath());
    handles.put(handle, openedAs.givenPath());
    return handle;
  }

  /** Closes the handles whose own close was cut short, as their users may have dropped them. */
  void finishClosing() {
    handles.keySet().stream().filter(Handle::wasCloseCutShort).forEach(Handle::close);
  }

  void remove(Handle handle) {
    Path path = handles.remove(handle);
    // The last one's path is still checked before the last checkpoint.
    if (path != null && hasHandles()) {
      requireNonNull(disk).removePath(path);
    }
  }

  boolean hasHandles() {
    return !handles.isEmpty();
  }

  /** Stops the engine, with a checkpoint if it was running, and then frees the directory. */
  void stop() {
    boolean wasRunning = isRunning;
    isRunning = false;
    try {
      if (wasRunning) {
        requireNonNull(engine).close();
      }
    } finally {
      freeDirectory();
    }
  }

  /** The directory stays locked for as long as the engine might write. */
  private void freeDirectory() {
    Engine opened = engine;
    if (opened != null) {
      opened.abandon();
    }
    if (disk != null) {
      disk.close();
    }
    try {
      lock.close();
    } catch (StorageException e) {
      hasFreedDirectory = true;
      throw e;
    }
    hasFreedDirectory = true;
  }

  /**
   * Refuses a writer before it leaves a lock file where none was. Once there is one, another writer
   * may be changing the directory, which is then judged only under the lock.
   */
  private static void vet(Directory directory, Volume volume, StoreOptions options) {
    if (options.readOnly() || hasLockFile(volume)) {
      return;
    }
    try {
      if (Contents.needsCreating(volume, options)) {
        Contents.beginCreating(directory);
      } else {
        try (DataFile file = DataFile.open(volume, Disk.Access.READ)) {
          new Recovery(volume, file, options, null).admit();
        }
      }
    } catch (TrothException e) {
      if (!hasLockFile(volume)) {
        throw e;
      }
    }
  }

  private static boolean hasLockFile(Volume volume) {
    return volume.list().contains(DirectoryLock.FILE);
  }
}
