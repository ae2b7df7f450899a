package dev.troth;

import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.internal.io.MemoryDisk;
import dev.troth.internal.store.Engine;
import dev.troth.testing.Seeds;
import dev.troth.testing.StoreFixture;
import dev.troth.testing.Tables;
import java.util.Arrays;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A transaction remembers where its scans met only removed records, and what its writes add to
 * sizes and digests. Whatever it and its children then do, the answers must be a plain map's.
 */
class ScanAndSumModelTest {
  private static final int KEYS = 24;

  private TableSpec<Integer, Long> spec;
  private Random random;

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  @Tag(Seeds.TAG)
  void theAnswersAreThoseOfAMap(boolean ordered) {
    spec =
        ordered
            ? TableSpec.tree("t", Codec.INT, Codec.LONG)
            : TableSpec.hash("t", Codec.INT, Codec.LONG);
    Seeds.run(
        150,
        seed -> {
          random = new Random(seed);
          Engine engine =
              Engine.open(new MemoryDisk(), StoreFixture.tiny().build(), () -> new UUID(seed, 0));
          try (Store store = engine.newHandle(engine::abandon)) {
            TreeMap<Integer, Long> model = new TreeMap<>();
            for (int round = 0; round < 4; round++) {
              store.run(
                  tx -> IntStream.range(0, KEYS).forEach(key -> put(tx.table(spec), model, key)));
              store.run(tx -> work(tx, model, 120, 0));
            }
          }
        });
  }

  private void work(Transaction tx, NavigableMap<Integer, Long> model, int steps, int depth) {
    for (int step = 0; step < steps; step++) {
      Table<Integer, Long> table = tx.table(spec);
      int key = random.nextInt(KEYS);
      switch (random.nextInt(depth < 3 ? 14 : 12)) {
        case 0, 1 -> put(table, model, key);
        case 2 -> assertThat(table.remove(key)).isEqualTo(model.remove(key) != null);
        case 3 -> {
          table.add(key, 1);
          model.merge(key, 1L, Long::sum);
        }
        case 4, 5, 6 -> pop(table, model, key);
        case 7 -> {
          try (Transaction reader = tx.begin()) {
            assertThat(Tables.drain(reader.table(spec).scan())).isEqualTo(model);
          }
        }
        case 8 -> assertThat(table.size()).isEqualTo(model.size());
        case 9 -> assertThat(table.digest(Range.all())).isEqualTo(Tables.digest(spec, model));
        case 10 -> assertThat(Tables.drain(table.scan())).isEqualTo(model);
        case 11 -> {
          if (key == 0) {
            table.clear();
            model.clear();
          }
        }
        case 12 -> {
          Transaction child = tx.begin();
          perhapsUndone(child, model, depth, child::commit, child::rollback);
        }
        default -> {
          Savepoint savepoint = tx.savepoint();
          perhapsUndone(tx, model, depth, savepoint::release, savepoint::rollback);
        }
      }
    }
  }

  private void perhapsUndone(
      Transaction tx, NavigableMap<Integer, Long> model, int depth, Runnable keep, Runnable undo) {
    boolean keeps = random.nextBoolean();
    work(tx, keeps ? model : new TreeMap<>(model), random.nextInt(8), depth + 1);
    (keeps ? keep : undo).run();
  }

  private void put(Table<Integer, Long> table, Map<Integer, Long> model, int key) {
    long value = random.nextInt(100);
    table.put(key, value);
    model.put(key, value);
  }

  private void pop(Table<Integer, Long> table, NavigableMap<Integer, Long> model, int key) {
    boolean ordered = spec.definition().kind().equals("tree");
    boolean reverse = ordered && random.nextBoolean();
    boolean bounded = ordered && random.nextBoolean();
    Range<Integer> range =
        !bounded ? Range.all() : reverse ? Range.atMost(key) : Range.atLeast(key);
    Integer expected =
        reverse ? model.floorKey(bounded ? key : KEYS) : model.ceilingKey(bounded ? key : 0);
    try (Cursor<Integer, Long> cursor = reverse ? table.scanReverse(range) : table.scan(range)) {
      assertThat(cursor.next()).isEqualTo(expected != null);
      if (expected != null) {
        assertThat(cursor.key()).isIn(ordered ? Set.of(expected) : model.keySet());
        assertThat(cursor.value()).isEqualTo(model.remove(cursor.key()));
        table.remove(cursor.key());
      }
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void whatAChildFoundBeforeItRolledBackHidesNoLaterCommit(boolean ordered) {
    spec =
        ordered
            ? TableSpec.tree("t", Codec.INT, Codec.LONG)
            : TableSpec.hash("t", Codec.INT, Codec.LONG);
    try (Store store = Store.inMemory();
        Transaction tx = store.begin()) {
      store.run(other -> IntStream.range(0, 20).forEach(key -> other.table(spec).put(2 * key, 1L)));
      IntStream.range(0, 20).forEach(key -> tx.table(spec).remove(2 * key));
      try (Transaction child = tx.begin()) {
        assertThat(child.table(spec).scan().next()).isFalse();
      }
      store.run(
          other -> IntStream.range(0, 20).forEach(key -> other.table(spec).put(2 * key + 1, 1L)));
      assertThat(Tables.drain(tx.table(spec).scan())).hasSize(20);
    }
  }

  @Test
  void aSizeFromAChildThatRolledBackDoesNotHideAnotherAddersCounter() {
    TableSpec<String, Long> counters = Tables.ACCOUNTS;
    try (Store store = Store.inMemory();
        Transaction tx = store.begin()) {
      tx.table(counters).add("hits", 1);
      try (Transaction child = tx.begin()) {
        assertThat(child.table(counters).size()).isEqualTo(1);
      }
      store.run(other -> other.table(counters).add("hits", 1));
      assertThat(tx.table(counters).size()).isEqualTo(1);
    }
  }

  @Test
  @Tag(Seeds.TAG)
  void manyRangeWritesReadAsOneValue() {
    Seeds.run(
        20,
        seed -> {
          Random source = new Random(seed);
          try (Store store = Store.inMemory(StoreFixture.tiny().build())) {
            byte[] model = Tables.noise(seed, 3000);
            store.run(tx -> tx.table(Tables.BLOBS).put(0, model));
            store.run(
                tx -> {
                  Table<Integer, byte[]> table = tx.table(Tables.BLOBS);
                  for (int i = 0; i < 1500; i++) {
                    byte[] bytes = Tables.noise(i, source.nextInt(100));
                    int offset = source.nextInt(2900);
                    table.write(0, offset, bytes);
                    System.arraycopy(bytes, 0, model, offset, bytes.length);
                    if (source.nextInt(10) == 0) {
                      assertThat(table.read(0, offset / 2, 500))
                          .isEqualTo(Arrays.copyOfRange(model, offset / 2, offset / 2 + 500));
                    }
                  }
                });
            assertThat(store.<byte[]>call(tx -> tx.table(Tables.BLOBS).get(0))).isEqualTo(model);
          }
        });
  }
}
