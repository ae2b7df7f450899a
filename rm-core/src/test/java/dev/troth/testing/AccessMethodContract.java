package dev.troth.testing;

import static dev.troth.testing.Tables.drain;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.troth.Codec;
import dev.troth.Cursor;
import dev.troth.Durability;
import dev.troth.InvalidArgumentException;
import dev.troth.Range;
import dev.troth.ReadableTable;
import dev.troth.Snapshot;
import dev.troth.Store;
import dev.troth.StoreOptions;
import dev.troth.Table;
import dev.troth.TableSpec;
import dev.troth.Transaction;
import dev.troth.spi.AccessMethod;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What every kind of table must do. Its keys here are numbers from 1 up. */
@SuppressWarnings("this-escape") // A subclass describes its kind without state of its own.
public abstract class AccessMethodContract {
  private static final Codec<String> HEX =
      Codec.of("bytes", HexFormat.of()::parseHex, HexFormat.of()::formatHex);

  private final Random random = new Random(1);
  private final TableSpec<Long, String> spec = spec(HEX);

  @RegisterExtension protected final StoreFixture fixture = new StoreFixture(options());

  /** Describes a table of the kind. */
  protected abstract <V> TableSpec<Long, V> spec(Codec<V> values);

  /** Returns the access methods that the store must be given. */
  protected List<AccessMethod> plugins() {
    return List.of();
  }

  protected boolean isOrdered() {
    return true;
  }

  /** Returns the length of a value that the kind accepts. */
  protected int valueLength(Random dice) {
    return dice.nextInt(dice.nextInt(40) == 0 ? 20_000 : dice.nextInt(4) == 0 ? 2_000 : 100);
  }

  @Test
  void itAgreesWithAMapThroughChildrenSnapshotsAndCrashes() {
    NavigableMap<Long, String> model = new TreeMap<>();
    for (int round = 0; round < 60; round++) {
      Snapshot before = fixture.store().snapshot();
      Map<Long, String> old = Map.copyOf(model);
      work(fixture.store(), model, round % 30 < 18 ? 0.2 : 0.9);
      assertThat(drain(before.table(spec).scan())).isEqualTo(old);
      before.close();
      if (round % 10 == 9) {
        assertThat(fixture.store().check().problems()).isEmpty();
        try (Snapshot snapshot = fixture.crashAndReopen().snapshot()) {
          verify(snapshot.table(spec), model);
        }
      }
    }
  }

  @Test
  void itWorksInMemory() {
    try (Store store = Store.inMemory(options().build())) {
      NavigableMap<Long, String> model = new TreeMap<>();
      for (int round = 0; round < 10; round++) {
        work(store, model, 0.3);
      }
      assertThat(store.check().problems()).isEmpty();
      assertThat(store.check().records()).isEqualTo(model.size());
    }
  }

  @Test
  void aPreparedTransactionCommitsAfterACrash() {
    Transaction tx = fixture.store().begin();
    NavigableMap<Long, String> model = fill(tx, 500);
    tx.prepare("id", new byte[0]);
    Store store = fixture.crashAndReopen();
    assertThat(store.snapshot().table(spec).size()).isZero();
    store.prepared("id").orElseThrow().commit();
    verify(fixture.crashAndReopen().snapshot().table(spec), model);
  }

  @Test
  void removingEverythingGivesThePagesBackAndSoDoesDropping() {
    Store store = fixture.store();
    long none = store.check().pages();
    Map<Long, String> model = store.call(tx -> fill(tx, 5_000));
    long full = store.check().pages();
    store.run(tx -> model.keySet().forEach(tx.table(spec)::remove));
    assertThat(store.check().pages() - none).isLessThanOrEqualTo(3).isLessThan((full - none) / 3);
    store.run(tx -> fill(tx, 2_000));
    store.run(tx -> tx.drop(spec.name()));
    assertThat(store.check().pages()).isEqualTo(none);
  }

  @Test
  void aScanVisitsEachSurvivingKeyOnceWhileItsTransactionAndChildrenChangeTheTable() {
    NavigableMap<Long, String> original = fixture.store().call(tx -> fill(tx, 600));
    Set<Long> survivors = new HashSet<>(original.keySet());
    List<Long> visited = new ArrayList<>();
    try (Transaction tx = fixture.store().begin();
        Cursor<Long, String> cursor = tx.table(spec).scan()) {
      while (cursor.next()) {
        assertThat(cursor.value()).isEqualTo(tx.table(spec).get(cursor.key()));
        visited.add(cursor.key());
        try (Transaction child = tx.begin()) {
          Long victim = original.ceilingKey(key());
          if (victim != null && random.nextInt(4) == 0 && survivors.remove(victim)) {
            child.table(spec).remove(victim);
          }
          child.table(spec).put(1L + random.nextInt(2_000), value());
          child.commit();
        }
      }
      tx.commit();
    }
    assertThat(visited).doesNotHaveDuplicates().containsAll(survivors);
  }

  @Test
  void aSnapshotsScanIsUnmovedWhileTheTableGrowsAndShrinks() {
    Store store = fixture.store();
    Map<Long, String> original = store.call(tx -> fill(tx, 300));
    Map<Long, String> visited = new HashMap<>();
    try (Snapshot snapshot = store.snapshot();
        Cursor<Long, String> cursor = snapshot.table(spec).scan()) {
      while (cursor.next()) {
        assertThat(visited.put(cursor.key(), cursor.value())).isNull();
        store.run(tx -> fill(tx, 10));
        store.run(tx -> tx.table(spec).remove(cursor.key()));
      }
    }
    assertThat(visited).isEqualTo(original);
  }

  @Test
  void keysAndBoundsThatItCouldNeverHoldAreSimplyAbsent() {
    Map<Long, String> model = fixture.store().call(tx -> fill(tx, 50));
    fixture
        .store()
        .run(
            tx -> {
              Table<byte[], byte[]> table = tx.table(TableSpec.raw(spec.definition()));
              for (byte[] key :
                  List.of(new byte[0], new byte[] {-128}, new byte[8], new byte[2048])) {
                assertThat(table.get(key)).isNull();
                assertThat(table.remove(key)).isFalse();
                if (isOrdered()) {
                  assertThat(drain(table.scan(Range.atLeast(key)))).hasSameSizeAs(model);
                  assertThat(drain(table.scanReverse(Range.atMost(key)))).isEmpty();
                }
              }
            });
  }

  private StoreOptions.Builder options() {
    return StoreFixture.tiny().durability(Durability.SOFT).accessMethods(plugins());
  }

  private void work(Store store, NavigableMap<Long, String> model, double removals) {
    try (Transaction tx = store.begin()) {
      change(tx.table(spec), model, removals);
      try (Transaction child = tx.begin()) {
        change(child.table(spec), new TreeMap<>(model), removals);
      }
      try (Transaction child = tx.begin()) {
        change(child.table(spec), model, removals);
        verify(child.table(spec), model);
        child.commit();
      }
      tx.commit();
    }
  }

  private void change(
      Table<Long, String> table, NavigableMap<Long, String> model, double removals) {
    for (int i = 0; i < 60; i++) {
      long fresh = key();
      long near = Objects.requireNonNullElse(model.ceilingKey(fresh), fresh);
      if (random.nextDouble() < removals) {
        assertThat(table.remove(near)).isEqualTo(model.remove(near) != null);
      } else {
        long key = random.nextInt(4) == 0 ? near : fresh;
        model.put(key, value());
        table.put(key, model.get(key));
      }
    }
  }

  private NavigableMap<Long, String> fill(Transaction tx, int count) {
    NavigableMap<Long, String> model = new TreeMap<>();
    while (model.size() < count) {
      model.put(key(), value());
    }
    model.forEach(tx.table(spec)::put);
    return model;
  }

  private void verify(ReadableTable<Long, String> table, NavigableMap<Long, String> model) {
    assertThat(table.size()).isEqualTo(model.size());
    assertThat(drain(table.scan())).isEqualTo(model);
    assertThat(table.digest(Range.all())).isEqualTo(Tables.digest(spec, model));
    long from = key();
    assertThat(table.get(from)).isEqualTo(model.get(from));
    Range<Long> range = Range.closed(from, from + 3_000);
    if (isOrdered()) {
      NavigableSet<Long> expected = model.navigableKeySet().subSet(from, true, from + 3_000, true);
      assertThat(table.digest(range))
          .isEqualTo(Tables.digest(spec, model.subMap(from, true, from + 3_000, true)));
      assertThat(drain(table.scan(range)).keySet()).containsExactlyElementsOf(expected);
      assertThat(drain(table.scanReverse(range)).keySet())
          .containsExactlyElementsOf(expected.descendingSet());
    } else {
      assertThatThrownBy(() -> table.scan(range)).hasMessageContaining("have no order");
      assertThatThrownBy(table::scanReverse).isInstanceOf(InvalidArgumentException.class);
    }
  }

  private long key() {
    return 1 + (random.nextInt(100) == 0 ? random.nextLong(1L << 62) : random.nextInt(20_000));
  }

  private String value() {
    return HexFormat.of().formatHex(Tables.noise(random.nextLong(), valueLength(random)));
  }
}
