package dev.troth;

import static dev.troth.testing.Tables.BLOBS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import dev.troth.internal.io.Disk;
import dev.troth.internal.io.MemoryDisk;
import dev.troth.internal.store.Engine;
import dev.troth.testing.Tables;
import java.io.IOException;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A thousand keys overwritten a million times, on a disk in memory so that forces cost nothing. */
class SpaceTest {
  private static final int KEYS = 1000;
  private static final int CHECKPOINT = 256 << 10;

  private final MemoryDisk disk = new MemoryDisk();
  private final StoreOptions options = StoreOptions.builder().checkpointBytes(CHECKPOINT).build();
  private final Engine engine = Engine.open(disk, options);
  private final Store store = engine.newHandle(engine::abandon);

  @ParameterizedTest
  @EnumSource
  void dataAndLogLevelOff(Durability durability) throws IOException {
    overwrite(100_000, durability);
    long early = bytes(".data");

    overwrite(900_000, durability);

    assertThat(bytes(".data")).isLessThanOrEqualTo(early);
    assertThat(bytes(".log")).isLessThan(3 * CHECKPOINT);
  }

  @Test
  void aClosedStoreIsNotLeftTwiceItsSize() throws IOException {
    overwrite(KEYS, Durability.SOFT);
    engine.checkpoint();
    overwrite(KEYS, Durability.SOFT);
    long once = bytes(".data");

    engine.close();

    assertThat(bytes(".data")).isLessThanOrEqualTo(once * 3 / 2);
  }

  @Test
  void aHeldSnapshotStaysRightShowsItsCostAndGivesItBack() throws IOException {
    overwrite(KEYS, Durability.SOFT);
    long table = store.check().pages() * 8192;
    Snapshot snapshot = store.snapshot();
    assertThat(snapshot.retainedBytes()).isZero();
    long before = System.nanoTime();

    overwrite(1_000_000, Durability.SOFT);

    Duration held = Duration.ofNanos(System.nanoTime() - before);
    assertThat(snapshot.age()).isGreaterThanOrEqualTo(held);
    assertThat(snapshot.retainedBytes()).isBetween(KEYS * 100L, table);
    assertThat(Tables.drain(snapshot.table(BLOBS).scan()))
        .hasSize(KEYS)
        .allSatisfy((key, value) -> assertThat(value).isEqualTo(Tables.noise(key, 100)));
    long size = bytes(".data");
    assertThat(size).isLessThan(4 * table);
    snapshot.close();
    try (Snapshot next = store.snapshot()) {
      overwrite(100_000, Durability.SOFT);
    }
    assertThat(bytes(".data")).isLessThanOrEqualTo(size);
  }

  @Test
  void aTransactionInDoubtLetsTheLogBeTrimmedAndCommitsAfterACrash() throws IOException {
    Tables.prepare(store, "waiting", "rent", 1);

    overwrite(1_000_000, Durability.FORCED);

    assertThat(bytes(".log")).isLessThan(3 * CHECKPOINT);
    store.close();
    Engine recovered = Engine.open(disk, options);
    try (Store again = recovered.newHandle(recovered::close)) {
      again.prepared("waiting").orElseThrow().commit();
      assertThat(Tables.accounts(again)).containsExactly(entry("rent", 1L));
      assertThat(again.check().problems()).isEmpty();
    }
  }

  private void overwrite(int times, Durability durability) {
    for (int i = 0; i < times; ) {
      try (Transaction tx = store.begin()) {
        for (int end = i + 10; i < end; i++) {
          tx.table(BLOBS).put(i % KEYS, Tables.noise(i, 100));
        }
        tx.commit(durability);
      }
    }
  }

  private long bytes(String suffix) throws IOException {
    long total = 0;
    for (String name : disk.list()) {
      total += name.endsWith(suffix) ? disk.open(name, Disk.Access.READ).size() : 0;
    }
    return total;
  }
}
