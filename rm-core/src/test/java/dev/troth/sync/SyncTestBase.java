package dev.troth.sync;

import static dev.troth.testing.Tables.drain;
import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.Codec;
import dev.troth.Snapshot;
import dev.troth.Store;
import dev.troth.StoreOptions;
import dev.troth.TableSpec;
import java.time.Duration;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;

/** Two stores, and ways to fill and read them. */
abstract class SyncTestBase {
  static final TableSpec<String, String> TABLE =
      TableSpec.treeWithDigests("table", Codec.STRING, Codec.STRING);

  final Store here = Store.inMemory(StoreOptions.builder().lockTimeout(Duration.ZERO).build());
  final Store there = Store.inMemory(StoreOptions.builder().lockTimeout(Duration.ZERO).build());
  final SyncServer server = SyncServer.of(there).readWrite("table");
  final Sync<String, String> sync = Sync.of(here, TABLE);

  @AfterEach
  void checkAndClose() {
    try (here;
        there) {
      assertThat(here.check().problems()).isEmpty();
      assertThat(there.check().problems()).isEmpty();
    }
  }

  static <K, V> void fill(Store store, TableSpec<K, V> spec, Map<K, V> records) {
    store.run(tx -> records.forEach(tx.table(spec)::put));
  }

  static <K, V> Map<K, V> read(Store store, TableSpec<K, V> spec) {
    try (Snapshot snapshot = store.snapshot()) {
      return drain(snapshot.table(spec).scan());
    }
  }

  static Map<String, String> numbered(int from, int to, String value) {
    return IntStream.range(from, to)
        .boxed()
        .collect(Collectors.toMap(number -> "key " + number, number -> value));
  }
}
