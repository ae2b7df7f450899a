package dev.troth.internal.page;

import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.internal.io.Disk;
import dev.troth.internal.io.MemoryDisk;
import dev.troth.internal.io.Volume;
import dev.troth.testing.Task;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

/**
 * A put skips reading its leaf while every page is in memory, and asks that without a lock. If the
 * answer were ever wrongly yes, a damaged leaf would be met only by the commit.
 */
class HoldsEverythingTest {
  @Test
  void onePageOnDiskIsNeverOverlookedWhileTheWriterChangesOthers() {
    Volume volume = new Volume(new MemoryDisk());
    DataFile.create(volume, new UUID(1, 2));
    try (DataFile file = DataFile.open(volume, Disk.Access.WRITE)) {
      Pager first = new Pager(file, 1 << 20, state -> {});
      long onDisk = first.allocate();
      first.beginCheckpoint().write(0, true, state -> {});
      Pager pager = new Pager(file, 1 << 20, state -> {});

      AtomicBoolean done = new AtomicBoolean();
      AtomicLong wrong = new AtomicLong();
      Task<?> asker =
          Task.run(
              () -> {
                while (!done.get()) {
                  if (pager.holdsEverything()) {
                    wrong.incrementAndGet();
                  }
                }
              });
      try {
        for (int round = 0; round < 50_000; round++) {
          long id = pager.allocate();
          try (PageSnapshot forcesACopy = pager.snapshot()) {
            pager.write(id);
          }
          pager.free(id);
        }
      } finally {
        done.set(true);
      }
      asker.result();
      assertThat(wrong).hasValue(0);
      pager.read(onDisk);
      assertThat(pager.holdsEverything()).isTrue();
    }
  }
}
