package dev.troth.internal.log;

import static dev.troth.testing.Tables.ACCOUNTS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.troth.InvalidStateException;
import dev.troth.StorageException;
import dev.troth.Store;
import dev.troth.StoreOptions;
import dev.troth.internal.io.Directory;
import dev.troth.internal.io.Disk;
import dev.troth.internal.io.Volume;
import dev.troth.internal.store.Engine;
import dev.troth.testing.Folders;
import dev.troth.testing.WatchedDisk;
import dev.troth.testing.WatchedDisk.Operation;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Two copies of a store archive their logs, one in the midst of the other. */
class ArchiveRaceTest {
  private static final UUID ID = new UUID(1, 2);

  @TempDir Path home;

  @Test
  void aLogThatIsReportedArchivedIsThereWhereverTheOtherCutsIn() {
    Stretch first = logOf("a");
    Stretch second = logOf("b");
    assertThat(second.end()).isEqualTo(first.end());
    int bothGotIn = 0;
    for (int step = 0; ; step++) {
      Path archive = home.resolve("archive " + step);
      Disk disk = Directory.created(archive).disk();
      WatchedDisk watched = new WatchedDisk(disk);
      AtomicInteger left = new AtomicInteger(step);
      AtomicReference<Boolean> cutIn = new AtomicReference<>();
      watched.watch(
          (operation, file) -> {
            if (left.getAndDecrement() == 0) {
              cutIn.set(archives(disk, second));
            }
          });
      boolean archived = archives(watched, first);
      if (cutIn.get() == null) {
        break;
      }
      assertThat(holds(archive, first)).as("step %d", step).isEqualTo(archived);
      assertThat(holds(archive, second)).as("step %d", step).isEqualTo(cutIn.get());
      bothGotIn += archived && cutIn.get() ? 1 : 0;
    }
    assertThat(bothGotIn).isPositive();
  }

  /** Copies that were made while a segment was there both archive it, under the same name. */
  @Test
  void aCopyThatFailsToArchiveTheSameSegmentDoesNotSpoilIt() {
    Stretch shared = logOf("a");
    Path archive = home.resolve("archive");
    Disk disk = Directory.created(archive).disk();
    WatchedDisk failing = new WatchedDisk(disk);
    failing.fail(Operation.WRITE, Volume.UNFINISHED);
    WatchedDisk watched = new WatchedDisk(disk);
    watched.watch(
        (operation, file) -> {
          if (operation == Operation.RENAME) {
            assertThat(archives(failing, shared)).isFalse();
          }
        });

    assertThat(archives(watched, shared)).isEqualTo(holds(archive, shared));
    assertThat(archives(disk, shared)).isTrue();
    assertThat(holds(archive, shared)).isTrue();
    assertThat(Folders.files(archive, Volume.UNFINISHED)).isEmpty();
  }

  private Stretch logOf(String key) {
    Disk disk = Directory.created(home.resolve(key)).disk();
    Engine engine = Engine.open(disk, StoreOptions.defaults(), () -> ID);
    try (Store store = engine.newHandle(engine::abandon)) {
      store.run(tx -> tx.table(ACCOUNTS).put(key, 1L));
    }
    return Stretch.inStore(new Volume(disk), ID, Long.MAX_VALUE).get(0);
  }

  private static boolean archives(Disk disk, Stretch stretch) {
    Throwable refusal = catchThrowable(() -> new Archive(disk, ID, 0).store(stretch));
    if (refusal != null) {
      assertThat(refusal).isInstanceOfAny(InvalidStateException.class, StorageException.class);
    }
    return refusal == null;
  }

  private static boolean holds(Path archive, Stretch stretch) {
    ByteBuffer image =
        ByteBuffer.wrap(
            Folders.read(Path.of(stretch.file().describe())),
            0,
            (int) stretch.file().segment().offset(stretch.end()));
    return Folders.files(archive, ".log").stream()
        .anyMatch(file -> ByteBuffer.wrap(Folders.read(file)).equals(image));
  }
}
