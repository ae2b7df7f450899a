package dev.troth;

import static dev.troth.testing.Tables.noise;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.troth.internal.io.MemoryDisk;
import dev.troth.internal.store.Engine;
import dev.troth.testing.AccessMethodContract;
import dev.troth.testing.Forgery;
import dev.troth.testing.StoreFixture;
import dev.troth.testing.Streams;
import dev.troth.testing.Tables;
import dev.troth.testing.WatchedDisk;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DigestTableTest extends AccessMethodContract {
  private static final TableSpec<Integer, byte[]> TABLE =
      TableSpec.treeWithDigests("digests", Codec.INT, Codec.BYTES);

  @Override
  protected <V> TableSpec<Long, V> spec(Codec<V> values) {
    return TableSpec.treeWithDigests("table", Codec.LONG, values);
  }

  @Test
  void anyRangeCostsAFewPageReads() {
    fixture
        .withoutThreads()
        .store()
        .run(
            tx ->
                IntStream.range(0, 100_000)
                    .forEach(key -> tx.table(TABLE).put(key, noise(key, 100))));
    ReadableTable<Integer, byte[]> table = fixture.reopen().snapshot().table(TABLE);
    AtomicInteger reads = fixture.disk().count(WatchedDisk.Operation.READ);
    assertThat(table.digest(Range.between(123, 98_765)).count()).isEqualTo(98_642);
    assertThat(reads)
        .as("two descents of three levels, and their part of the page map")
        .hasValueLessThanOrEqualTo(9);
  }

  @Test
  void aDigestDependsOnContentAloneHoweverAValueWasWritten() {
    byte[] value = noise(1, 50_000);
    Store store = fixture.store();
    store.run(
        tx ->
            IntStream.range(0, 300)
                .forEach(key -> tx.table(TABLE).put(key, new byte[key == 7 ? 20_000 : 500])));
    store.run(
        tx -> {
          tx.table(TABLE).write(7, 0, Arrays.copyOf(value, 30_000));
          tx.table(TABLE).append(7, Arrays.copyOfRange(value, 30_000, 50_000));
          Streams.write(tx.table(TABLE), 8, value);
          IntStream.range(0, 300)
              .filter(key -> key != 7 && key != 8)
              .forEach(tx.table(TABLE)::remove);
        });
    assertThat(fixture.crashAndReopen().snapshot().table(TABLE).digest(Range.all()))
        .isEqualTo(Tables.digest(TABLE, Map.of(7, value, 8, value)));
  }

  @Test
  void inATransactionItLocksItsRangeAndNoMore() {
    Store store = fixture.reopen(StoreFixture.impatient());
    try (Transaction reader = store.begin()) {
      assertThat(reader.table(TABLE).digest(Range.between(10, 20)))
          .hasToString("0 records, " + "0".repeat(64));
      store.run(tx -> tx.table(TABLE).put(20, new byte[0]));
      assertThatThrownBy(() -> store.run(tx -> tx.table(TABLE).put(19, new byte[0])))
          .isInstanceOf(LockTimeoutException.class);
    }
  }

  /**
   * Page 2 is the root, whose last bytes are a digest, and page 3 a leaf, whose are a record's
   * hash.
   */
  @ParameterizedTest
  @CsvSource({"2, differs from its subtree's", "3, whose hash is not its content's"})
  void theCheckerFindsAWrongDigest(int page, String problem) {
    MemoryDisk disk = new MemoryDisk();
    Engine engine = Engine.open(disk, StoreOptions.defaults());
    try (Store store = engine.newHandle(engine::close)) {
      store.run(
          tx -> IntStream.range(0, 30).forEach(key -> tx.table(TABLE).put(key, new byte[500])));
    }
    Forgery.edit(disk, page, bytes -> bytes[bytes.length - 1]++);
    Engine reopened = Engine.open(disk, StoreOptions.defaults());
    try (Store store = reopened.newHandle(reopened::abandon)) {
      assertThat(store.check().problems()).singleElement().asString().contains(problem);
    }
  }
}
