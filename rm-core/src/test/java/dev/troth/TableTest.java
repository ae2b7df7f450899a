package dev.troth;

import static dev.troth.testing.Tables.ACCOUNTS;
import static dev.troth.testing.Tables.BLOBS;
import static dev.troth.testing.Tables.accounts;
import static dev.troth.testing.Tables.drain;
import static dev.troth.testing.Tables.noise;
import static dev.troth.testing.Tables.put;
import static java.util.Map.entry;
import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.testing.StoreFixture;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TableTest {
  private static final TableSpec<byte[], byte[]> RAW =
      TableSpec.tree("raw", Codec.BYTES, Codec.BYTES);

  @RegisterExtension final StoreFixture fixture = new StoreFixture(StoreFixture.tiny());

  @Test
  void insertAndRemoveSayWhetherTheyChangedAnything() {
    put(fixture.store(), "rent", 1);
    fixture
        .store()
        .run(
            tx -> {
              Table<String, Long> table = tx.table(ACCOUNTS);
              assertThat(table.insert("rent", 2L)).isFalse();
              assertThat(table.insert("tax", 3L)).isTrue();
              assertThat(table.insert("tax", 4L)).isFalse();
              assertThat(table.remove("food")).isFalse();
              assertThat(table.remove("rent")).isTrue();
              assertThat(table.remove("rent")).isFalse();
              assertThat(table.getForUpdate("rent")).isNull();
              assertThat(table.size()).isEqualTo(1);
            });
    assertThat(accounts(fixture.store())).containsExactly(entry("tax", 3L));
  }

  @Test
  void rangesIncludeExactlyWhatTheyName() {
    List.of("a", "b", "ba", "bb", "c").forEach(key -> put(fixture.store(), key, 0));
    assertRange(Range.all(), "a", "b", "ba", "bb", "c");
    assertRange(Range.prefix("b"), "b", "ba", "bb");
    assertRange(Range.prefix(""), "a", "b", "ba", "bb", "c");
    assertRange(Range.between("b", "bb"), "b", "ba");
    assertRange(Range.closed("b", "bb"), "b", "ba", "bb");
    assertRange(Range.atLeast("bb"), "bb", "c");
    assertRange(Range.greaterThan("b"), "ba", "bb", "c");
    assertRange(Range.atMost("b"), "a", "b");
    assertRange(Range.lessThan("b"), "a");
    assertRange(Range.between("c", "a"));
  }

  private void assertRange(Range<String> range, String... keys) {
    List<String> reversed = new ArrayList<>(List.of(keys));
    Collections.reverse(reversed);
    try (Snapshot snapshot = fixture.store().snapshot();
        Transaction tx = fixture.store().begin()) {
      for (ReadableTable<String, Long> table :
          List.of(snapshot.table(ACCOUNTS), tx.table(ACCOUNTS))) {
        assertThat(drain(table.scan(range)).keySet()).containsExactly(keys);
        assertThat(drain(table.scanReverse(range)).keySet()).containsExactlyElementsOf(reversed);
      }
    }
  }

  @Test
  void extremeKeysAreFoundInOrderAfterReopening() {
    List<String> keys =
        List.of("", "00", "0000", "7f", "80", "ff", "ff00", "ffff", "ff".repeat(2048));
    HexFormat hex = HexFormat.of();
    fixture
        .store()
        .run(tx -> keys.forEach(key -> tx.table(RAW).put(hex.parseHex(key), new byte[0])));
    fixture
        .reopen()
        .run(
            tx -> {
              assertThat(drain(tx.table(RAW).scan()).keySet().stream().map(hex::formatHex))
                  .containsExactlyElementsOf(keys);
              assertThat(drain(tx.table(RAW).scanReverse(Range.prefix(hex.parseHex("ff")))))
                  .hasSize(4);
              assertThat(tx.table(RAW).get(new byte[0])).isEmpty();
            });
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 4054, 4055, 8192, 8193, 8 << 20, (8 << 20) + 1})
  void valuesOfAnySizeComeBackWholeAndGiveTheirPagesBack(int length) {
    fixture.store().run(tx -> tx.table(BLOBS).put(1, noise(1, length)));
    assertThat(fixture.crashAndReopen().<byte[]>call(tx -> tx.table(BLOBS).get(1)))
        .isEqualTo(noise(1, length));
    fixture.store().run(tx -> tx.table(BLOBS).put(1, new byte[16]));
    assertThat(fixture.store().check().pages()).isEqualTo(3);
  }

  @Test
  void nodesMergeAsKeysAreRemoved() {
    fill(20_000);
    long full = fixture.store().check().pages();
    removeWhere(key -> key % 20 != 0);
    assertThat(fixture.store().check().pages()).isLessThan(full / 5);
    removeWhere(key -> true);
    assertThat(fixture.store().check().pages()).isEqualTo(3);
  }

  @Test
  void ascendingKeysFillTheirPages() {
    fill(20_000);
    assertThat(fixture.store().check().pages()).isLessThan(20_000 * (10 + 4 + 100) / 8000 + 5);
  }

  @Test
  void aScanVisitsEachSurvivingKeyOnceWhileTheTableChanges() {
    fill(500);
    List<Integer> visited = new ArrayList<>();
    fixture
        .store()
        .run(
            tx -> {
              try (Cursor<Integer, byte[]> cursor = tx.table(BLOBS).scan()) {
                while (cursor.next()) {
                  int key = cursor.key();
                  visited.add(key);
                  try (Transaction child = tx.begin()) {
                    child.table(BLOBS).remove(key);
                    child.table(BLOBS).remove(key + 1);
                    child.table(BLOBS).put(-key - 1, new byte[0]);
                    child.commit();
                  }
                }
              }
            });
    assertThat(visited).isEqualTo(IntStream.range(0, 250).mapToObj(i -> 2 * i).toList());
  }

  @Test
  void arraysAreCopiedOnTheWayInAndOut() {
    Codec<byte[]> sharing = Codec.of("sharing", bytes -> bytes, bytes -> bytes);
    for (TableSpec<byte[], byte[]> spec :
        List.of(RAW, TableSpec.tree("shared", sharing, sharing))) {
      fixture
          .store()
          .run(
              tx -> {
                byte[] key = {1};
                byte[] value = {2};
                tx.table(spec).put(key, value);
                key[0] = 9;
                value[0] = 9;
                tx.table(spec).get(new byte[] {1})[0] = 9;
                drain(tx.table(spec).scan()).forEach((k, v) -> k[0] = v[0] = 9);
              });
      for (int round = 0; round < 2; round++) {
        byte[] value = fixture.store().call(tx -> tx.table(spec).get(new byte[] {1}));
        assertThat(value).containsExactly(2);
        value[0] = 9;
      }
    }
  }

  private void fill(int count) {
    fixture
        .store()
        .run(
            tx ->
                IntStream.range(0, count).forEach(key -> tx.table(BLOBS).put(key, new byte[100])));
  }

  private void removeWhere(Predicate<Integer> test) {
    fixture
        .store()
        .run(
            tx ->
                drain(tx.table(BLOBS).scan()).keySet().stream()
                    .filter(test)
                    .forEach(tx.table(BLOBS)::remove));
  }
}
