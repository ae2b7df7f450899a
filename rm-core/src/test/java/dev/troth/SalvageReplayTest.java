package dev.troth;

import static dev.troth.testing.Tables.accounts;
import static dev.troth.testing.Tables.drain;
import static dev.troth.testing.Tables.noise;
import static dev.troth.testing.Tables.put;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.troth.testing.Folders;
import dev.troth.testing.QuietLog;
import dev.troth.testing.StoreFixture;
import dev.troth.testing.Tables;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The log changes a page that is damaged, so that the store cannot recover. */
@ExtendWith(QuietLog.class)
class SalvageReplayTest {
  private static final TableSpec<Long, Long> COUNTERS =
      TableSpec.tree("counters", Codec.LONG, Codec.LONG);
  private static final long MARKED = 0x1122334455667788L;

  @RegisterExtension
  final StoreFixture fixture =
      new StoreFixture(StoreFixture.tiny().checkpointBytes(8 << 20)).withoutThreads();

  @TempDir Path target;

  @ParameterizedTest
  @MethodSource("dev.troth.DamageBeforeWriteTest#kinds")
  void aPageThatIsDamagedBetweenAWriteAndItsCommitCostsOnlyItsOtherRecords(
      TableSpec<Long, byte[]> spec) {
    fixture.expectDamage();
    fixture.store().run(tx -> keys(400).forEach(key -> tx.table(spec).put(key, noise(key, 900))));
    Store store = fixture.reopen();
    put(store, "before", 1);
    Transaction writer = store.begin();
    writer.table(spec).put(20L, new byte[] {20});
    writer.table(Tables.ACCOUNTS).put("with it", 1L);
    damage(noise(20, 900));
    try (Snapshot snapshot = store.snapshot()) {
      // Reading the other pages twice pushes the sound copy out of the cache.
      LongStream.range(0, 600).forEach(i -> readUnlessDamaged(snapshot.table(spec), 100 + i % 300));
    }
    assertThatThrownBy(writer::commit).isInstanceOf(OutcomeUnknownException.class);
    fixture.kill();
    assertThatThrownBy(fixture::store).isInstanceOf(StoreDamagedException.class);

    SalvageReport report = Salvage.from(fixture.directory()).into(target);
    try (Store copy = Store.open(target)) {
      assertThat(accounts(copy)).containsOnlyKeys("before", "with it");
      Map<Long, byte[]> found = copy.call(tx -> drain(tx.table(spec).scan()));
      assertThat(report.records()).isEqualTo(found.size() + 2);
      assertThat(found.remove(20L)).containsExactly(20);
      assertThat(found).hasSizeBetween(391, 399);
      found.forEach((key, value) -> assertThat(value).isEqualTo(noise(key, 900)));
    }
  }

  @Test
  void aChangeThatBuildsOnALostValueIsLeftOutAndEveryOtherIsApplied() {
    Store store = counters();
    store.run(tx -> tx.table(COUNTERS).add(1L, 5));
    store.run(tx -> tx.table(COUNTERS).put(2L, 20L));
    store.run(tx -> tx.table(COUNTERS).remove(3L));
    store.run(tx -> LongStream.of(2, 3, 2_000, 9_000).forEach(k -> tx.table(COUNTERS).add(k, 5)));
    fixture.kill();
    damage(Codec.LONG.encode(MARKED));
    assertThat(Salvage.from(fixture.directory()).into(target).losses())
        .filteredOn(loss -> loss.contains("left out"))
        .singleElement()
        .asString()
        .contains("the key 1 in the table \"counters\"");
    try (Store copy = Store.open(target)) {
      assertThat(copy.<Map<Long, Long>>call(tx -> drain(tx.table(COUNTERS).scan())))
          .containsAllEntriesOf(Map.of(2L, 25L, 3L, 5L, 2_000L, 105L, 9_000L, 5L))
          .doesNotContainKey(1L);
    }
  }

  @Test
  void aTableThatWasDroppedSinceHasLostNothing() {
    Store store = counters();
    store.run(tx -> tx.drop(COUNTERS.name()));
    store.run(tx -> tx.table(COUNTERS).add(1L, 5));
    fixture.kill();
    damage(Codec.LONG.encode(MARKED));
    Salvage.from(fixture.directory()).into(target);
    try (Store copy = Store.open(target)) {
      assertThat(copy.<Long>call(tx -> tx.table(COUNTERS).get(1L))).isEqualTo(5);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {10, 5 << 20})
  void aTransactionInDoubtThatBuildsOnALostValueCanStillCommit(int padding) {
    fixture.expectDamage();
    fixture.store().run(tx -> tx.table(Tables.BLOBS).put(1, noise(1, 20_000)));
    Transaction doubtful = fixture.store().begin();
    doubtful.table(Tables.BLOBS).write(1, 15_000, new byte[10]);
    doubtful.table(Tables.BLOBS).put(2, noise(2, padding));
    doubtful.table(Tables.BLOBS).append(2, new byte[1]);
    doubtful.prepare("in doubt", new byte[0]);
    fixture.close();
    damage(noise(1, 100));
    assertThat(Salvage.from(fixture.directory()).into(target).losses())
        .anyMatch(loss -> loss.contains("A change to the key 1"));
    try (Store copy = Store.open(target)) {
      copy.prepared("in doubt").orElseThrow().commit();
      assertThat(copy.<Long>call(tx -> tx.table(Tables.BLOBS).length(1))).isEqualTo(-1);
      assertThat(copy.<Long>call(tx -> tx.table(Tables.BLOBS).length(2))).isEqualTo(padding + 1);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theLogIsFollowedPastTheRollbackOfALostTransactionButNotPastItsCommit(boolean commits) {
    fixture.expectDamage();
    Transaction bulky = fixture.store().begin();
    bulky.table(Tables.BLOBS).put(1, new byte[50_000]);
    bulky.table(Tables.BLOBS).put(2, noise(2, 100));
    bulky.prepare("lost", new byte[0]);
    Store store = fixture.reopen();
    put(store, "before", 1);
    PreparedTransaction lost = store.prepared("lost").orElseThrow();
    (commits ? (Runnable) lost::commit : (Runnable) lost::rollback).run();
    put(store, "after", 1);
    fixture.kill();
    damage(noise(2, 100));
    Salvage.from(fixture.directory()).into(target);
    try (Store copy = Store.open(target)) {
      assertThat(accounts(copy)).containsKey("before").hasSize(commits ? 1 : 2);
      assertThat(copy.prepared()).isEmpty();
    }
  }

  private Store counters() {
    fixture.expectDamage();
    fixture
        .store()
        .run(
            tx -> keys(2_000).forEach(key -> tx.table(COUNTERS).put(key, key == 1 ? MARKED : 100)));
    return fixture.reopen();
  }

  private static LongStream keys(long count) {
    return LongStream.rangeClosed(1, count);
  }

  private static void readUnlessDamaged(ReadableTable<Long, byte[]> table, long key) {
    try {
      table.get(key);
    } catch (StoreDamagedException e) {
      assertThat(table.size()).isPositive(); // A hash table has other keys in the same page.
    }
  }

  private void damage(byte[] content) {
    String wanted = new String(content, ISO_8859_1);
    Folders.edit(
        fixture.directory().resolve("troth.data"),
        bytes -> {
          String text = new String(bytes, ISO_8859_1);
          assertThat(text.contains(wanted)).isTrue();
          bytes[text.indexOf(wanted)] ^= 1;
        });
  }
}
