package dev.troth.internal.log;

import static dev.troth.testing.Tables.BLOBS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.Store;
import dev.troth.StoreOptions;
import dev.troth.internal.io.ByteReader;
import dev.troth.internal.io.Disk;
import dev.troth.internal.io.RealDisk;
import dev.troth.internal.store.Engine;
import dev.troth.testing.WatchedDisk;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A restore reads the log while the store goes on archiving. */
class LogChainTest {
  @TempDir Path home;

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theStoreMayReplaceOrDeleteAFileBeforeAnyOpen(boolean withOwnDirectory) throws IOException {
    int step = 0;
    while (readWhileArchivingAt(step, withOwnDirectory)) {
      step++;
    }
    assertThat(step).isGreaterThan(5);
  }

  @Test
  void aSegmentWhoseNameTheReopenedStoreHasReusedIsReadFromTheArchive() {
    Path directory = home.resolve("store");
    Path archive = home.resolve("archive");
    StoreOptions options = StoreOptions.builder().archiveDirectory(archive).build();
    LogChain.Result result;
    try (Store store = Store.open(directory, options)) {
      store.run(tx -> tx.table(BLOBS).put(1, new byte[100]));
      List<Disk> disks = List.of(new RealDisk(directory), new RealDisk(archive));
      LogChain chain = new LogChain(store.id(), 0, new LogPoint(0, 0), Long.MAX_VALUE, disks);
      disks.forEach(disk -> chain.add(disk, null));
      result = chain.follow();
    }
    try (Store reopened = Store.open(directory, options)) {
      assertThat(directory.resolve(Segment.name(1))).exists();
      AtomicInteger entries = new AtomicInteger();
      result.tail().before(entry -> entries.incrementAndGet() < 0);
      assertThat(entries).hasValue(1);
    }
  }

  /** Returns whether the reader got as far as that step. */
  private boolean readWhileArchivingAt(int step, boolean withOwnDirectory) throws IOException {
    Path directory = Files.createDirectory(home.resolve("store" + step));
    Path archive = home.resolve("archive" + step);
    Engine engine =
        Engine.open(
            new RealDisk(directory),
            StoreOptions.builder().archiveDirectory(archive).checkpointBytes(40_000).build());
    try (Store store = engine.newHandle(engine::abandon)) {
      store.run(tx -> tx.table(BLOBS).put(1, new byte[100]));
      long wanted = store.management().getLogPosition();
      engine.maintain();
      AtomicInteger countdown = new AtomicInteger(step);
      WatchedDisk.Hook archiveMore =
          (operation, file) -> {
            if (operation != WatchedDisk.Operation.READ && countdown.getAndDecrement() == 0) {
              store.run(tx -> tx.table(BLOBS).put(2, new byte[15_000]));
              store.run(tx -> tx.table(BLOBS).put(3, new byte[100]));
              engine.checkpoint();
              assertThat(directory.resolve(Segment.name(1))).doesNotExist();
            }
          };
      List<Disk> disks =
          (withOwnDirectory ? List.of(archive, directory) : List.of(archive))
              .stream().map(path -> watched(path, archiveMore)).toList();
      LogChain chain = new LogChain(store.id(), 0, new LogPoint(0, 0), Long.MAX_VALUE, disks);
      disks.forEach(disk -> chain.add(disk, null));
      LogChain.Result result = chain.follow();
      result.tail().replay(ByteReader::skipRest);
      assertThat(result.gap()).as("step %d", step).isNull();
      assertThat(result.tail().end()).isGreaterThanOrEqualTo(wanted);
      return countdown.get() < 0;
    }
  }

  private static Disk watched(Path directory, WatchedDisk.Hook hook) {
    WatchedDisk disk = new WatchedDisk(new RealDisk(directory));
    disk.watch(hook);
    return disk;
  }
}
