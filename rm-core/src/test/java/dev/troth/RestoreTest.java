package dev.troth;

import static dev.troth.testing.Tables.BLOBS;
import static dev.troth.testing.Tables.accounts;
import static dev.troth.testing.Tables.noise;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.troth.internal.store.Engine;
import dev.troth.testing.Clock;
import dev.troth.testing.Folders;
import dev.troth.testing.QuietLog;
import dev.troth.testing.SimulatedDisk;
import dev.troth.testing.StoreFixture;
import dev.troth.testing.Tables;
import dev.troth.testing.Task;
import dev.troth.testing.WatchedDisk;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.RegisterExtension;

@ExtendWith(QuietLog.class)
class RestoreTest {
  private final Path home = Folders.temporary();
  private final Path archive = home.resolve("archive");
  private final Path backup = home.resolve("backup");
  private final Path restored = home.resolve("restored");

  @RegisterExtension final StoreFixture fixture = new StoreFixture(archiving()).withoutThreads();

  @AfterEach
  void deleteFiles() {
    fixture.kill();
    fixture.expectDamage();
    Folders.delete(home);
  }

  @Test
  void aDestroyedDataFileComesBackWholeThroughCrashesAndRestarts() {
    Store store = fixture.store();
    count(0, 50);
    Transaction bulky = store.begin();
    bulky.table(BLOBS).put(-1, noise(1, 100_000));
    bulky.prepare("committed later", new byte[0]);
    store.backup(backup);
    for (int round = 1; round <= 12; round++) {
      count(50 * round, 50 * round + 50);
      store = round % 3 == 0 ? fixture.reopen() : round % 3 == 1 ? fixture.crashAndReopen() : store;
    }
    store.prepared("committed later").orElseThrow().commit();
    Tables.prepare(store, "still in doubt", "tax", 1);
    count(650, 660);
    UUID id = store.id();
    fixture.kill();
    Folders.delete(fixture.directory().resolve("troth.data"));

    RestoreReport report =
        Restore.from(backup).withLog(archive).withLog(fixture.directory()).into(restored);
    assertThat(report).returns(true, RestoreReport::isComplete).returns(1L, RestoreReport::inDoubt);
    try (Store again = Store.open(restored)) {
      assertThat(again.id()).isEqualTo(id);
      assertThat(again.snapshot().table(BLOBS).get(-1)).isEqualTo(noise(1, 100_000));
      assertThat(counted(again)).isEqualTo(660);
      again.prepared("still in doubt").orElseThrow().rollback();
    }
  }

  @Test
  void itStopsAtAnyPositionOrTime() {
    long start = fixture.store().backup(backup);
    List<Long> positions = new ArrayList<>();
    List<Instant> times = new ArrayList<>();
    for (int i = 0; i < 12; i++) {
      fixture.store().run(tx -> tx.table(BLOBS).put(-1, new byte[5_000]));
      count(i, i + 1);
      positions.add(fixture.store().management().getLogPosition());
      times.add(Clock.nextMillisecond());
    }
    fixture.close();
    Restore restore = Restore.from(backup).withLog(archive).withLog(fixture.directory());
    for (int i = 0; i < 12; i++) {
      assertThat(countAfter(restore.toPosition(positions.get(i)))).isEqualTo(i + 1);
      assertThat(countAfter(restore.toPosition(positions.get(i) - 1))).isEqualTo(i);
      assertThat(countAfter(restore.toTime(times.get(i)))).isEqualTo(i + 1);
    }
    assertThat(countAfter(restore.toPosition(start))).isZero();
    assertThatThrownBy(() -> countAfter(restore.toPosition(1L << 40)))
        .hasMessageContaining("The log ends at position");
    assertThatThrownBy(() -> countAfter(restore.toTime(Instant.EPOCH)))
        .hasMessageContaining("cannot be rolled back");
  }

  @Test
  void aGapOrDamageInTheArchiveIsNamedAndNeverSkipped() throws IOException {
    fixture.store().backup(backup);
    count(0, 200);
    fixture.close();
    Path third = archived().get(2);
    String[] name = third.getFileName().toString().split("[-.]", -1);
    long from = Long.parseLong(name[name.length - 4]);
    Restore restore = Restore.from(backup).withLog(archive);

    Folders.edit(third, bytes -> bytes[500] ^= 1);
    assertThatThrownBy(() -> restore.into(restored))
        .isInstanceOf(StoreDamagedException.class)
        .hasMessageContaining(third.toString());
    Folders.edit(third, bytes -> bytes[0] ^= 1);
    assertThat(countAfter(restore.toPosition(from))).isPositive();
    Files.delete(third);
    assertThatThrownBy(() -> restore.into(restored))
        .hasMessageContaining(
            "gap from position " + from + " to " + Long.parseLong(name[name.length - 2]));
    assertThat(restored).doesNotExist();
    assertThat(countAfter(restore.toPosition(from))).isBetween(1L, 199L);
  }

  @Test
  void afterARestoreThatStopsShortOnlyAnOperatorRollsBack() {
    Stream.of("a", "b").forEach(id -> Tables.prepare(fixture.store(), id, id, 1));
    fixture.store().backup(backup);
    assertThat(Restore.from(backup).into(restored).isComplete()).isFalse();
    Store.open(restored).close();
    try (Store store = Store.open(restored)) {
      assertThat(store.management().getInDoubt())
          .allMatch(StoreMXBean.InDoubtStatus::restored)
          .hasSize(2);
      assertThatThrownBy(store.prepared("a").orElseThrow()::rollback)
          .hasMessageContaining("only an operator");
      store.prepared("a").orElseThrow().commit();
      store.prepared("b").orElseThrow().force(Outcome.ROLLBACK);
      assertThat(accounts(store)).containsOnlyKeys("a");
    }
  }

  @Test
  void aRestoredStoreSharesTheArchiveWithoutMixingAndAnOldCopyIsRefused() throws IOException {
    fixture.store().backup(backup);
    count(0, 10);
    fixture.close();
    Path copy = Files.createDirectory(home.resolve("copy"));
    Files.copy(fixture.directory().resolve("troth.data"), copy.resolve("troth.data"));
    count(10, 100);
    fixture.close();
    assertThatThrownBy(() -> Store.open(copy, archiving().build()))
        .hasMessageContaining("old copy");

    Path branch = home.resolve("branch");
    Restore.from(backup).into(branch);
    try (Store store = Store.open(branch, archiving().build())) {
      store.backup(home.resolve("second"));
      IntStream.range(0, 3)
          .forEach(key -> store.run(tx -> tx.table(BLOBS).put(key, new byte[50_000])));
    }
    assertThat(countAfter(Restore.from(backup).withLog(archive))).isEqualTo(100);
    assertThatThrownBy(() -> countAfter(Restore.from(backup).withLog(branch)))
        .hasMessageContaining("does not follow this backup");
    assertThat(countAfter(Restore.from(home.resolve("second")).withLog(archive))).isEqualTo(3);
  }

  @Test
  void anOldCopyIsRefusedBeforeItsLogIsReplayed() {
    fixture.reopen(archiving().checkpointBytes(1 << 20));
    count(0, 300);
    fixture.kill();
    Map<Path, ByteBuffer> old = Folders.contents(fixture.directory());
    count(300, 301);
    fixture.close();
    Folders.restore(fixture.directory(), old);
    assertThatThrownBy(fixture::store).hasMessageContaining("old copy");
    assertThat(Folders.contents(fixture.directory())).isEqualTo(old);
  }

  @Test
  void aReaderForcesTheLogThatItsBackupHolds() {
    count(0, 3);
    fixture.kill();
    Store reader = fixture.reopen(StoreOptions.builder().readOnly(true));
    fixture.disk().fail(WatchedDisk.Operation.FORCE, ".log");
    assertThatThrownBy(() -> reader.backup(backup)).isInstanceOf(StorageException.class);
    assertThat(backup).isEmptyDirectory();
    fixture.crashAndReopen().backup(backup);
    assertThat(countAfter(Restore.from(backup))).isEqualTo(3);
  }

  @Test
  void aStoresOwnLogThatIsCutShortHidesNothingOfTheArchive() {
    fixture.store().backup(backup);
    count(0, 3);
    fixture.engine().maintain();
    fixture.kill();
    Path segment = fixture.directory().resolve("troth-000000000001.log");
    Folders.write(segment, Arrays.copyOf(Folders.read(segment), 1_500));
    Restore restore = Restore.from(backup).withLog(fixture.directory()).withLog(archive);
    assertThat(countAfter(restore)).isEqualTo(3);
    assertThat(restore.into(restored).isComplete()).isFalse();
  }

  @Test
  void aSegmentThatComesBackAfterAPowerCutDoesNotSpoilTheArchive() {
    fixture.store().backup(backup);
    count(0, 6);
    Path first = fixture.directory().resolve("troth-000000000001.log");
    byte[] deleted = Folders.read(first);
    count(6, 60);
    fixture.close();
    Folders.write(first, deleted);
    fixture.reopen();
    fixture.close();
    Restore restore = Restore.from(backup).withLog(archive).withLog(fixture.directory());
    assertThat(countAfter(restore)).isEqualTo(60);
    assertThat(restore.into(restored).isComplete()).isTrue();
  }

  @Test
  void workThatWasNeverArchivedIsAGap() {
    fixture.store().backup(backup);
    count(0, 3);
    fixture.reopen(StoreOptions.builder());
    count(3, 6);
    fixture.close();
    assertThatThrownBy(
            () -> Restore.from(backup).withLog(archive).withLog(fixture.directory()).into(restored))
        .hasMessageContainingAll("gap", "has reached");
    fixture.reopen(archiving());
    count(6, 9);
    fixture.close();
    assertThatThrownBy(() -> Restore.from(backup).withLog(archive).into(restored))
        .hasMessageContainingAll("gap", "begins");
  }

  @Test
  void aQuietStoresLogReachesTheArchiveWithoutACheckpoint() {
    fixture.store().backup(backup);
    count(0, 2);
    fixture.engine().maintain();
    assertThat(countAfter(Restore.from(backup).withLog(archive))).isEqualTo(2);
  }

  @Test
  void whileTheArchiveIsAwayTheStoreGoesOnAndKeepsItsLog() throws IOException {
    fixture.store().backup(backup);
    Files.move(archive, home.resolve("away"));
    count(0, 200);
    assertThat(fixture.store().management().getLogBytes()).isGreaterThan(100_000);
    Files.move(home.resolve("away"), archive);
    fixture.checkpoint();
    assertThat(fixture.store().management().getLogBytes()).isLessThan(10_000);
    fixture.close();
    assertThat(countAfter(Restore.from(backup).withLog(archive))).isEqualTo(200);
  }

  @Test
  void writersAndCheckpointsGoOnDuringABackupWhichSeesNoneOfThem() throws IOException {
    count(0, 300);
    SimulatedDisk target = new SimulatedDisk();
    WatchedDisk watched = new WatchedDisk(target);
    AtomicInteger written = new AtomicInteger(300);
    AtomicInteger writes = new AtomicInteger();
    watched.watch(
        (operation, file) -> {
          // The first write comes before the backup's moment.
          if (operation == WatchedDisk.Operation.WRITE && writes.getAndIncrement() > 0) {
            Task.run(
                    () -> {
                      count(written.get(), written.addAndGet(5));
                      fixture.checkpoint();
                    })
                .result();
          }
        });
    fixture.engine().backup(watched, () -> {});
    assertThat(written).hasValueGreaterThan(400);
    Engine copy =
        Engine.open(
            target.survivor(new SplittableRandom(1)),
            StoreOptions.builder().readOnly(true).build());
    try (Store store = copy.newHandle(copy::close)) {
      assertThat(counted(store)).isEqualTo(300);
    }
  }

  @Test
  void mistakesAreRefusedAndLeaveNothing() throws IOException {
    count(0, 100);
    fixture.store().backup(backup);
    assertThatThrownBy(() -> fixture.store().backup(backup))
        .hasMessageContaining("missing or empty");
    assertThatThrownBy(() -> Store.open(backup)).hasMessageContaining("is a backup");
    assertThatThrownBy(() -> Restore.from(backup).into(fixture.directory()))
        .hasMessageContaining("missing or empty");
    assertThatThrownBy(() -> Restore.from(fixture.directory()).into(restored))
        .hasMessageContaining("not a backup");
    Folders.edit(backup.resolve("troth.data"), bytes -> bytes[8 * 8192] ^= 1);
    assertThatThrownBy(() -> Restore.from(backup).into(restored))
        .isInstanceOf(StoreDamagedException.class);
    assertThat(restored).isEmptyDirectory();
    try (Store damaged = Store.open(backup, StoreOptions.builder().readOnly(true).build())) {
      assertThatThrownBy(() -> damaged.backup(restored)).isInstanceOf(StoreDamagedException.class);
    }
    assertThat(restored).isEmptyDirectory();
  }

  private StoreOptions.Builder archiving() {
    return StoreFixture.tiny().durability(Durability.SOFT).archiveDirectory(archive);
  }

  private void count(int from, int to) {
    IntStream.range(from, to)
        .forEach(key -> fixture.store().run(tx -> tx.table(BLOBS).put(key, noise(key, 1000))));
  }

  private static long counted(Store store) {
    try (Snapshot snapshot = store.snapshot()) {
      return snapshot.table(BLOBS).digest(Range.atLeast(0)).count();
    }
  }

  private long countAfter(Restore restore) {
    restore.into(restored);
    try (Store store = Store.open(restored)) {
      return counted(store);
    } finally {
      Folders.delete(restored);
    }
  }

  private List<Path> archived() throws IOException {
    try (Stream<Path> files = Files.list(archive)) {
      return files.sorted().toList();
    }
  }
}
