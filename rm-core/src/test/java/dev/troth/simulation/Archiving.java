package dev.troth.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.Restore;
import dev.troth.Store;
import dev.troth.StoreOptions;
import dev.troth.internal.store.Engine;
import dev.troth.testing.Folders;
import dev.troth.testing.SimulatedDisk;
import java.nio.file.Path;
import java.util.UUID;

/** A history's archive, on a real disk that no cut reaches, and a backup from its beginning. */
final class Archiving {
  private final Path backup;
  private final Path archive;
  private final Path trial;

  Archiving(Path home) {
    backup = home.resolve("backup");
    archive = home.resolve("archive");
    trial = home.resolve("trial");
  }

  StoreOptions options() {
    return archivingTo(archive);
  }

  /** Creates the store, and backs it up. */
  void begin(SimulatedDisk disk, UUID id) {
    Engine engine = Engine.open(disk, options(), () -> id);
    try (Store store = engine.newHandle(engine::close)) {
      store.backup(backup);
    }
  }

  /**
   * Recovers what a cut left, beside a copy of the archive. The archive must not be ahead of the
   * store, and must then lead from the backup to the very state that was recovered.
   */
  void rollForward(SimulatedDisk survivor, Timeline timeline) {
    Path copy = trial.resolve("archive");
    Path restored = trial.resolve("restored");
    Folders.copy(archive, copy);
    Engine engine = Engine.open(survivor, archivingTo(copy));
    Model found;
    long end;
    try (Store store = engine.newHandle(engine::abandon)) {
      found = timeline.locate(store);
      end = store.management().getLogPosition();
    }
    assertThat(Restore.from(backup).withLog(copy).into(restored, Cuts.OPTIONS).position())
        .isEqualTo(end);
    try (Store store = Store.open(restored, Cuts.OPTIONS.toBuilder().readOnly(true).build())) {
      assertThat(timeline.locate(store)).as("the restored state").isSameAs(found);
    }
    Folders.delete(trial);
  }

  private static StoreOptions archivingTo(Path directory) {
    return Cuts.OPTIONS.toBuilder().archiveDirectory(directory).build();
  }
}
