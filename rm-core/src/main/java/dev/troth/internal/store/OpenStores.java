package dev.troth.internal.store;

import static java.util.Objects.requireNonNull;

import dev.troth.InvalidArgumentException;
import dev.troth.Store;
import dev.troth.StoreInUseException;
import dev.troth.StoreOptions;
import dev.troth.TrothException;
import dev.troth.internal.io.Cleanup;
import dev.troth.internal.io.Directory;
import dev.troth.internal.io.DirectoryLock;
import dev.troth.internal.io.Disk;
import dev.troth.internal.io.MemoryDisk;
import dev.troth.internal.io.OwnedDisk;
import dev.troth.internal.io.Require;
import dev.troth.internal.io.Volume;
import dev.troth.internal.page.DataFile;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** The stores that this class loader has open, so that a second open shares the first's engine. */
public final class OpenStores {
  /** By the identity of the directory. */
  private static final Map<String, Place> PLACES = new ConcurrentHashMap<>();

  private OpenStores() {}

  public static Store inMemory(StoreOptions options) {
    if (!Contents.mayCreate(Require.present(options, "The options"))) {
      throw new InvalidArgumentException(
          "A store in memory is always new, so it cannot have readOnly(true) or create(false)");
    }
    if (options.archiveDirectory().isPresent()) {
      throw new InvalidArgumentException(
          "A store in memory touches no disk, so it cannot have an archiveDirectory");
    }
    Engine engine = Engine.open(new MemoryDisk(), options);
    engine.startThreads();
    engine.publish("memory");
    return engine.newHandle(engine::abandon);
  }

  public static Store open(Path path, StoreOptions options) {
    Require.present(path, "The directory");
    Require.present(options, "The options");
    Directory directory = Directory.at(path, Contents.mayCreate(options));
    stopDisplaced(directory);
    while (true) {
      Store store =
          PLACES.computeIfAbsent(directory.identity(), Place::new).open(directory, options);
      if (store != null) {
        return store;
      }
    }
  }

  /** Stops a store that was opened at this path and has lost it, before another begins there. */
  private static void stopDisplaced(Directory directory) {
    for (Place place : PLACES.values()) {
      Shared shared = place.current;
      if (shared != null && shared.directory.hasPathOf(directory)) {
        shared.engine.verifyFiles();
      }
    }
  }

  /** One directory. Opening and closing take turns here, and do not hold up other directories. */
  private static final class Place {
    private final String identity;
    private final ReentrantLock turn = new ReentrantLock();
    private volatile @Nullable Shared current;

    Place(String identity) {
      this.identity = identity;
    }

    /** Returns null if this place left the map while the caller waited for its turn. */
    @Nullable Store open(Directory directory, StoreOptions options) {
      turn.lock();
      try {
        if (PLACES.get(identity) != this) {
          return null;
        }
        if (current != null) {
          current.engine.verifyFiles();
          if (current.engine.hasFailed()) {
            stopCurrent();
          }
        }
        if (current == null) {
          current = Shared.open(directory, options);
        } else if (!current.engine.options().equals(options)) {
          throw new StoreInUseException(
              "The store in "
                  + directory
                  + " is open in this process with the options "
                  + current.engine.options()
                  + ", which differ from "
                  + options
                  + ". Use the same, or close it first");
        }
        Shared shared = current;
        shared.disk.addPath(directory.givenPath());
        shared.handles++;
        return shared.engine.newHandle(() -> release(shared, directory));
      } finally {
        endTurn();
      }
    }

    private void release(Shared shared, Directory directory) {
      turn.lock();
      try {
        if (--shared.handles == 0 && shared == current) {
          stopCurrent();
        }
        shared.disk.removePath(directory.givenPath());
      } finally {
        endTurn();
      }
    }

    private void stopCurrent() {
      Shared shared = requireNonNull(current);
      current = null;
      try (DirectoryLock lock = shared.lock;
          OwnedDisk disk = shared.disk) {
        shared.engine.close();
      }
    }

    private void endTurn() {
      if (current == null) {
        PLACES.remove(identity, this);
      }
      turn.unlock();
    }
  }

  private static final class Shared {
    final Engine engine;
    final Directory directory;
    final OwnedDisk disk;
    final DirectoryLock lock;
    int handles;

    private Shared(Engine engine, Directory directory, OwnedDisk disk, DirectoryLock lock) {
      this.engine = engine;
      this.directory = directory;
      this.disk = disk;
      this.lock = lock;
    }

    static Shared open(Directory directory, StoreOptions options) {
      Volume volume = new Volume(directory.disk());
      vet(directory, volume, options);
      DirectoryLock lock = directory.lock(options.readOnly());
      try {
        if (Contents.needsCreating(volume, options)) {
          directory.anchor();
        }
        OwnedDisk disk = directory.ownedDisk();
        Engine engine = Engine.open(disk, options);
        engine.startThreads();
        engine.publish(directory.disk().location());
        lock.confirm();
        return new Shared(engine, directory, disk, lock);
      } catch (RuntimeException | Error e) {
        Cleanup.after(e, lock);
        throw e;
      }
    }

    /**
     * Refuses a writer before it leaves a lock file where none was. Once there is one, another
     * writer may be changing the directory, which is then judged only under the lock.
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
}
