package dev.troth.internal.store;

import static java.util.Objects.requireNonNull;

import dev.troth.InvalidArgumentException;
import dev.troth.Store;
import dev.troth.StoreOptions;
import dev.troth.internal.io.Cleanup;
import dev.troth.internal.io.Directory;
import dev.troth.internal.io.MemoryDisk;
import dev.troth.internal.io.Mutex;
import dev.troth.internal.io.Require;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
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
    try {
      engine.startThreads();
      engine.publish("memory");
      return engine.newHandle(engine::abandon);
    } catch (RuntimeException | Error e) {
      Cleanup.after(e, engine::abandon);
      throw e;
    }
  }

  public static Store open(Path path, StoreOptions options) {
    Require.present(path, "The directory");
    Require.present(options, "The options");
    Directory directory = Directory.at(path, Contents.mayCreate(options));
    if (!options.readOnly()) {
      WarmUp.ensure();
    }
    clearWay(directory);
    while (true) {
      Store store =
          PLACES.computeIfAbsent(directory.identity(), Place::new).open(directory, options);
      if (store != null) {
        return store;
      }
    }
  }

  /** Ends what an earlier store at this path has left, before another begins there. */
  private static void clearWay(Directory directory) {
    for (Place place : PLACES.values()) {
      SharedEngine shared = place.current;
      if (shared != null
          && (shared.directory.hasPathOf(directory)
              || place.identity.equals(directory.identity()))) {
        shared.verifyFiles();
        shared.finishClosing();
      }
    }
  }

  /** One directory. Opening and closing take turns here, and do not hold up other directories. */
  private static final class Place {
    private final String identity;
    private final Mutex turn = new Mutex();

    /** Set before the directory is locked, and until it is free again. */
    private volatile @Nullable SharedEngine current;

    Place(String identity) {
      this.identity = identity;
    }

    /** Returns null if this place left the map while the caller waited for its turn. */
    @Nullable Store open(Directory directory, StoreOptions options) {
      return turn.call(
          () -> {
            if (PLACES.get(identity) != this) {
              return null;
            }
            if (current != null && !current.isUsable()) {
              stopCurrent();
            }
            SharedEngine shared = current == null ? new SharedEngine(directory) : current;
            try {
              if (current == null) {
                current = shared;
                shared.start(options);
              }
              return shared.newHandle(directory, options, handle -> release(shared, handle));
            } catch (RuntimeException | Error e) {
              Cleanup.after(e, this::stopIfUnused);
              throw e;
            }
          });
    }

    private void release(SharedEngine shared, Handle handle) {
      turn.run(
          () -> {
            shared.remove(handle);
            if (shared == current) {
              stopIfUnused();
            }
          });
    }

    private void stopIfUnused() {
      try {
        if (!requireNonNull(current).hasHandles()) {
          stopCurrent();
        }
      } finally {
        if (current == null) {
          PLACES.remove(identity, this);
        }
      }
    }

    private void stopCurrent() {
      SharedEngine shared = requireNonNull(current);
      try {
        shared.stop();
      } finally {
        if (shared.hasFreedDirectory) {
          current = null;
        }
      }
    }
  }
}
