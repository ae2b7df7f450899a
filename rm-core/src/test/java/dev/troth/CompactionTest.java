package dev.troth;

import static dev.troth.testing.Tables.BLOBS;
import static dev.troth.testing.Tables.drain;
import static dev.troth.testing.Tables.noise;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.troth.testing.StoreFixture;
import dev.troth.testing.Task;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class CompactionTest {
  private static final int RECORDS = 40_000;

  @RegisterExtension
  final StoreFixture fixture =
      new StoreFixture(StoreOptions.builder().cacheBytes(2 << 20).durability(Durability.SOFT));

  static Stream<TableSpec<byte[], byte[]>> trees() {
    return Stream.of(
        TableSpec.tree("t", Codec.BYTES, Codec.BYTES),
        TableSpec.treeWithDigests("t", Codec.BYTES, Codec.BYTES));
  }

  @ParameterizedTest
  @MethodSource("trees")
  void itPacksATreeAndEmptiesTheFileAfterEverythingIsRemoved(TableSpec<byte[], byte[]> spec) {
    Store store = fixture.store();
    inBatches(key -> tx -> tx.table(spec).put(noise(key, 16), noise(key, 100)));
    RangeDigest before = store.call(tx -> tx.table(spec).digest(Range.all()));
    CompactionReport report = store.compact();
    long content = RECORDS * (spec.definition().kind().equals("tree") ? 116L : 148L);
    assertThat(report.bytesAfter()).isEqualTo(fileBytes()).isLessThan(content * 5 / 4);
    assertThat(fixture.crashAndReopen().<RangeDigest>call(tx -> tx.table(spec).digest(Range.all())))
        .isEqualTo(before);

    inBatches(key -> tx -> tx.table(spec).remove(noise(key, 16)));
    assertThat(fixture.store().compact().bytesAfter()).isEqualTo(fileBytes()).isLessThan(150_000);
  }

  @Test
  void itReportsWhatASnapshotHoldsAndGivesThatBackLater() {
    Store store = fixture.store();
    inBatches(key -> tx -> tx.table(BLOBS).put(key, noise(key, 100)));
    try (Snapshot snapshot = store.snapshot()) {
      store.run(tx -> tx.drop(BLOBS.name()));
      assertThat(store.compact().snapshotBytes())
          .isEqualTo(snapshot.retainedBytes())
          .isGreaterThan(RECORDS * 100L);
      assertThat(drain(snapshot.table(BLOBS).scan())).hasSize(RECORDS);
    }
    assertThat(store.compact())
        .returns(0L, CompactionReport::snapshotBytes)
        .matches(report -> report.bytesAfter() < 150_000);
  }

  @Test
  void readersAndWritersGoOnMeanwhile() {
    Store store = fixture.store();
    inBatches(
        key -> tx -> tx.table(BLOBS).put(key * 7919 % RECORDS, noise(key * 7919 % RECORDS, 100)));
    Task<?> compacting = Task.run(() -> IntStream.range(0, 3).forEach(round -> store.compact()));
    Random random = new Random(1);
    Map<Integer, Integer> lengths = new HashMap<>();
    do {
      int key = random.nextInt(RECORDS);
      assertThat(store.<byte[]>call(tx -> tx.table(BLOBS).get(key)))
          .isEqualTo(noise(key, lengths.getOrDefault(key, 100)));
      lengths.put(key, random.nextInt(5_000));
      store.run(tx -> tx.table(BLOBS).put(key, noise(key, lengths.get(key))));
    } while (!compacting.isDone());
    compacting.result();
    drain(fixture.crashAndReopen().snapshot().table(BLOBS).scan())
        .forEach(
            (key, value) ->
                assertThat(value).isEqualTo(noise(key, lengths.getOrDefault(key, 100))));
  }

  @Test
  void aReadOnlyStoreRefuses() {
    fixture.store();
    assertThatThrownBy(fixture.reopen(StoreOptions.builder().readOnly(true))::compact)
        .hasMessageContaining("read-only");
  }

  private void inBatches(IntFunction<Consumer<Transaction>> work) {
    for (int from = 0; from < RECORDS; from += 1_000) {
      IntStream keys = IntStream.range(from, from + 1_000);
      fixture.store().run(tx -> keys.forEach(key -> work.apply(key).accept(tx)));
    }
  }

  private long fileBytes() {
    return fixture.directory().resolve("troth.data").toFile().length();
  }
}
