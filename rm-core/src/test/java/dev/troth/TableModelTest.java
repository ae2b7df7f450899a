package dev.troth;

import static dev.troth.testing.Tables.drain;
import static dev.troth.testing.Tables.noise;
import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.testing.StoreFixture;
import dev.troth.testing.Tables;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Random;
import java.util.TreeMap;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Random work on a table, beside a sorted map that says what must be seen. */
class TableModelTest {
  private static final Codec<String> HEX =
      Codec.of("hex", HexFormat.of()::parseHex, HexFormat.of()::formatHex);

  @RegisterExtension
  final StoreFixture fixture =
      new StoreFixture(StoreFixture.tiny().durability(Durability.SOFT).lockEscalation(50));

  private TableSpec<String, String> spec;
  private Random random;
  private int longestKey;
  private double removals;

  @ParameterizedTest
  @CsvSource({
    "1, 4, false",
    "2, 40, false",
    "3, 300, false",
    "4, 2048, false",
    "5, 2048, false",
    "6, 40, true",
    "7, 2048, true"
  })
  void theTableAgreesWithTheModel(long seed, int longestKey, boolean digests) {
    this.spec =
        digests ? TableSpec.treeWithDigests("table", HEX, HEX) : TableSpec.tree("table", HEX, HEX);
    this.random = new Random(seed);
    this.longestKey = longestKey;
    NavigableMap<String, String> model = new TreeMap<>();
    Map<Snapshot, NavigableMap<String, String>> snapshots = new LinkedHashMap<>();
    for (int round = 0; round < 120; round++) {
      removals = round % 60 < 35 ? 0.2 : 0.9;
      model = transact(fixture.store().begin(), model, 0);
      if (random.nextInt(5) == 0) {
        snapshots.put(fixture.store().snapshot(), model);
      }
      snapshots.entrySet().removeIf(this::verifyAndMaybeClose);
      if (round % 30 == 29) {
        assertThat(fixture.store().check().problems()).isEmpty();
        snapshots.clear();
        try (Snapshot snapshot = fixture.crashAndReopen().snapshot()) {
          assertThat(drain(snapshot.table(spec).scan())).isEqualTo(model);
        }
      }
    }
  }

  private boolean verifyAndMaybeClose(Map.Entry<Snapshot, NavigableMap<String, String>> open) {
    verify(open.getKey().table(spec), open.getValue());
    boolean close = random.nextInt(10) == 0;
    if (close) {
      open.getKey().close();
    }
    return close;
  }

  /** Works in a transaction and ends it, and returns what its parent then sees. */
  private NavigableMap<String, String> transact(
      Transaction tx, NavigableMap<String, String> before, int depth) {
    NavigableMap<String, String> model = new TreeMap<>(before);
    for (int step = 0; step < 4; step++) {
      int choice = random.nextInt(100);
      if (choice < 20 && depth < 3) {
        model = transact(tx.begin(), model, depth + 1);
      } else if (choice < 30 && depth < 3) {
        Savepoint savepoint = tx.savepoint();
        transact(tx.begin(), model, 3);
        tx.table(spec).clear();
        savepoint.rollback();
      } else {
        write(tx.table(spec), model);
      }
    }
    verify(tx.table(spec), model);
    if (random.nextInt(6) == 0) {
      tx.rollback();
      return before;
    }
    tx.commit();
    return model;
  }

  private void write(Table<String, String> table, NavigableMap<String, String> model) {
    for (int i = 0; i < 25; i++) {
      String key = key();
      String near = Objects.requireNonNullElse(model.ceilingKey(key), key);
      String value =
          HexFormat.of()
              .formatHex(
                  noise(random.nextLong(), random.nextInt(random.nextInt(12) == 0 ? 10_000 : 100)));
      if (random.nextDouble() < removals) {
        assertThat(table.remove(near)).isEqualTo(model.remove(near) != null);
      } else if (random.nextBoolean()) {
        assertThat(table.insert(key, value)).isEqualTo(model.putIfAbsent(key, value) == null);
      } else {
        String target = random.nextBoolean() ? key : near;
        table.put(target, value);
        model.put(target, value);
      }
    }
  }

  private void verify(ReadableTable<String, String> table, NavigableMap<String, String> model) {
    assertThat(table.size()).isEqualTo(model.size());
    String from = key();
    assertThat(table.get(from)).isEqualTo(model.get(from));
    String to = model.tailMap(from).keySet().stream().limit(30).reduce(from, (a, b) -> b);
    NavigableMap<String, String> expected = model.subMap(from, true, to, false);
    assertThat(table.digest(Range.between(from, to))).isEqualTo(Tables.digest(spec, expected));
    assertThat(List.copyOf(drain(table.scan(Range.between(from, to))).entrySet()))
        .isEqualTo(List.copyOf(expected.entrySet()));
    assertThat(List.copyOf(drain(table.scanReverse(Range.between(from, to))).entrySet()))
        .isEqualTo(List.copyOf(expected.descendingMap().entrySet()));
  }

  /** Long shared prefixes make long separators, and so tall trees. */
  private String key() {
    int tail = random.nextInt(4);
    String prefix =
        (random.nextBoolean() ? "00" : "a5").repeat(random.nextInt(3) * (longestKey - 3) / 2);
    return prefix + HexFormat.of().formatHex(noise(random.nextLong(), tail));
  }
}
