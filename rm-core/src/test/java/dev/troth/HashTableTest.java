package dev.troth;

import static dev.troth.testing.Tables.drain;
import static dev.troth.testing.Tables.noise;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.dynatrace.hash4j.hashing.Hashing;
import dev.troth.internal.io.MemoryDisk;
import dev.troth.internal.store.Engine;
import dev.troth.testing.AccessMethodContract;
import dev.troth.testing.Forgery;
import dev.troth.testing.StoreFixture;
import dev.troth.testing.WatchedDisk;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HashTableTest extends AccessMethodContract {
  private static final TableSpec<Integer, byte[]> TABLE =
      TableSpec.hash("hash", Codec.INT, Codec.BYTES);

  @Override
  protected <V> TableSpec<Long, V> spec(Codec<V> values) {
    return TableSpec.hash("table", Codec.LONG, values);
  }

  @Override
  protected boolean isOrdered() {
    return false;
  }

  /** The sizes lie across one round of splits, in whose middle the unsplit buckets overflow. */
  @ParameterizedTest
  @ValueSource(ints = {60_000, 80_000, 100_000})
  void aLookupReadsAboutOnePageFromTheDisk(int records) {
    fixture.withoutThreads();
    fill(fixture.store(), records);
    ReadableTable<Integer, byte[]> table =
        fixture.reopen(StoreOptions.builder().cacheBytes(512 << 10)).snapshot().table(TABLE);
    AtomicInteger reads = fixture.disk().count(WatchedDisk.Operation.READ);
    for (int key = 0; key < records; key += records / 2_000) {
      assertThat(table.get(key)).isEqualTo(noise(key, 100));
    }
    assertThat(reads.get() / 2_000.0).isBetween(0.9, 1.15);
  }

  @Test
  void itGrowsAndShrinksABucketAtATime() {
    try (Store store = Store.inMemory()) {
      List<Long> sizes = new ArrayList<>();
      for (int step = 0; step < 600; step++) {
        int key = step % 300;
        boolean growing = step < 300;
        store.run(
            tx -> {
              if (growing) {
                tx.table(TABLE).put(key, new byte[500]);
              } else {
                tx.table(TABLE).remove(key);
              }
            });
        sizes.add(store.check().pages());
      }
      assertThat(
              IntStream.range(1, sizes.size())
                  .mapToLong(i -> Math.abs(sizes.get(i) - sizes.get(i - 1)))
                  .max()
                  .orElseThrow())
          .isLessThanOrEqualTo(3);
      assertThat(sizes.get(299)).isGreaterThan(25);
      assertThat(sizes.get(599)).isLessThanOrEqualTo(sizes.get(0));
    }
  }

  @Test
  void eachStoreHasASeedOfItsOwn() {
    assertThat(order()).isNotEqualTo(order());
  }

  /** The hashes are part of the format, so these must stay whatever becomes of the library. */
  @Test
  void theFunctionIsKomihash5() {
    // A test vector that is published with komihash 5.
    assertThat(
            Hashing.komihash5_0(0)
                .hashBytesToLong("This is a 32-byte testing string".getBytes(UTF_8)))
        .isEqualTo(0x05ad960802903a9dL);
  }

  @Test
  void aChangedFunctionIsDetected() {
    MemoryDisk disk = new MemoryDisk();
    Engine engine = Engine.open(disk, StoreOptions.defaults());
    fill(engine.newHandle(() -> {}), 10);
    engine.close();
    // Another seed under the old test value is, to the reader, another function.
    Forgery.edit(disk, 2, root -> root[0]++);
    assertThatThrownBy(() -> Engine.open(disk, StoreOptions.defaults()))
        .isInstanceOf(UnsupportedFormatException.class)
        .hasMessageContaining("another hash function");
  }

  @Test
  void aScanInATransactionKeepsWritersOut() {
    Store store = fixture.reopen(StoreFixture.impatient());
    fill(store, 3);
    try (Transaction reader = store.begin()) {
      reader.table(TABLE).scan().next();
      assertThatThrownBy(() -> store.run(tx -> tx.table(TABLE).put(99, new byte[0])))
          .isInstanceOf(LockTimeoutException.class);
    }
  }

  private static List<Integer> order() {
    try (Store store = Store.inMemory()) {
      fill(store, 1_000);
      return List.copyOf(drain(store.snapshot().table(TABLE).scan()).keySet());
    }
  }

  private static void fill(Store store, int count) {
    store.run(
        tx -> IntStream.range(0, count).forEach(key -> tx.table(TABLE).put(key, noise(key, 100))));
  }
}
