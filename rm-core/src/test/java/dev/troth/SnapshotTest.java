package dev.troth;

import static dev.troth.testing.Tables.ACCOUNTS;
import static dev.troth.testing.Tables.BLOBS;
import static dev.troth.testing.Tables.drain;
import static dev.troth.testing.Tables.prepare;
import static dev.troth.testing.Tables.put;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.troth.testing.Folders;
import dev.troth.testing.StoreFixture;
import dev.troth.testing.Task;
import java.util.Arrays;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class SnapshotTest {
  @RegisterExtension
  final StoreFixture fixture =
      new StoreFixture(StoreFixture.tiny().checkpointBytes(256 << 10).durability(Durability.SOFT));

  private final Store store = fixture.store();

  @Test
  void aSnapshotReadsPastLocksAndSeesNothingLater() {
    put(store, "a", 1);
    PreparedTransaction inDoubt = prepare(store, "id", "a", 2);
    try (Snapshot snapshot = store.snapshot()) {
      assertThat(snapshot.table(ACCOUNTS).get("a")).isEqualTo(1);
      inDoubt.commit();
      overwrite(0, 1);
      assertThat(snapshot.table(ACCOUNTS).get("a")).isEqualTo(1);
      assertThat(snapshot.table(BLOBS).size()).isZero();
    }
  }

  @Test
  void snapshotsTakenDuringCommitsAndCheckpointsShowWholeTransactions() {
    overwrite(0, 300);
    AtomicBoolean done = new AtomicBoolean();
    Task<?> writer =
        Task.run(
            () -> {
              try {
                IntStream.range(1, 150)
                    .forEach(version -> overwrite(version, version % 50 == 0 ? 10_000 : 300));
              } finally {
                done.set(true);
              }
            });
    Task.inParallel(
        2,
        reader -> {
          while (!done.get()) {
            try (Snapshot snapshot = store.snapshot()) {
              assertThat(versions(snapshot, 300)).hasSize(1);
            }
          }
        });
    writer.result();
  }

  @Test
  void aHeldSnapshotCostsOneCopyWhichIsReusedAfterwards() {
    overwrite(0, 1000);
    long oneCopy = store.check().pages() * 8192;
    for (int round = 0; round < 5; round++) {
      overwrite(round, 1000);
      try (Snapshot held = store.snapshot()) {
        IntStream.range(100, 120).forEach(version -> overwrite(version, 1000));
        assertThat(versions(held, 1000)).containsExactly((byte) round);
      }
    }
    assertThat(Folders.bytes(fixture.directory(), ".data")).isLessThan(5 * oneCopy);
  }

  @Test
  void aScanFinishesWhileItsOwnThreadCommitsGrowingWrites() {
    overwrite(0, 500);
    int visited = 0;
    try (Snapshot snapshot = store.snapshot();
        Cursor<Integer, byte[]> cursor = snapshot.table(BLOBS).scan()) {
      for (; cursor.next(); visited++) {
        store.run(tx -> tx.table(BLOBS).put(cursor.key() + 250, new byte[10 * cursor.key()]));
      }
    }
    assertThat(visited).isEqualTo(500);
  }

  @Test
  void aClosedSnapshotAndItsCursorsRefuseToRead() {
    put(store, "a", 1);
    Snapshot snapshot = store.snapshot();
    ReadableTable<String, Long> table = snapshot.table(ACCOUNTS);
    Cursor<String, Long> cursor = table.scan();
    assertThat(cursor.next()).isTrue();
    snapshot.close();
    snapshot.close();
    assertThatThrownBy(() -> table.get("a")).hasMessageContaining("snapshot is closed");
    assertThatThrownBy(cursor::value).hasMessageContaining("snapshot is closed");
  }

  private void overwrite(int version, int keys) {
    byte[] value = new byte[500];
    Arrays.fill(value, (byte) version);
    store.run(tx -> IntStream.range(0, keys).forEach(key -> tx.table(BLOBS).put(key, value)));
  }

  private static Set<Byte> versions(Snapshot snapshot, int keys) {
    Map<Integer, byte[]> records = drain(snapshot.table(BLOBS).scan(Range.lessThan(keys)));
    assertThat(records).hasSize(keys);
    return records.values().stream().map(value -> value[499]).collect(Collectors.toSet());
  }
}
