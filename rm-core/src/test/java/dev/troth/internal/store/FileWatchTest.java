package dev.troth.internal.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.troth.StoreFailedException;
import dev.troth.internal.io.Directory;
import dev.troth.internal.io.Disk;
import dev.troth.internal.io.Health;
import dev.troth.internal.io.OwnedDisk;
import dev.troth.internal.io.Volume;
import dev.troth.internal.page.DataFile;
import dev.troth.testing.Folders;
import dev.troth.testing.WatchedDisk;
import java.nio.file.Path;
import java.util.UUID;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FileWatchTest {
  @TempDir Path directory;
  private WatchedDisk disk;
  private DataFile file;
  private Health health;
  private FileWatch watch;

  @BeforeEach
  void open() {
    OwnedDisk owned = Directory.at(directory, false).ownedDisk();
    disk = new WatchedDisk(owned);
    Volume volume = new Volume(disk);
    DataFile.create(volume, UUID.randomUUID());
    file = DataFile.open(volume, Disk.Access.WRITE);
    health = volume.health();
    watch = new FileWatch(owned, file, health);
  }

  @AfterEach
  void close() {
    file.close();
  }

  @Test
  void aPassingOutOfMemoryErrorNeitherFailsTheStoreNorEndsTheWatch() {
    disk.watch(
        (operation, name) -> {
          throw new OutOfMemoryError("injected");
        });
    watch.tick();
    disk.heal();
    watch.tick();
    assertThat(health.hasFailed()).isFalse();
    Folders.delete(directory.resolve(DataFile.NAME));
    watch.tick();
    watch.tick();
    assertThat(health.hasFailed()).isTrue();
  }

  @Test
  void aChangeRefusesTheNextCommitBeforeItStopsOneThatIsUnderWay() {
    Folders.delete(directory.resolve(DataFile.NAME));
    watch.tick();
    assertThat(health.hasFailed()).isFalse();
    assertThatThrownBy(watch::beforeCommit).isInstanceOf(StoreFailedException.class);
  }

  @Test
  void aCommitLooksForItselfWhileTheTimerIsHeldUp() throws InterruptedException {
    Folders.delete(directory.resolve(DataFile.NAME));
    Thread.sleep(600);
    assertThatThrownBy(watch::beforeCommit).hasMessageContaining("troth.data was moved or deleted");
  }
}
