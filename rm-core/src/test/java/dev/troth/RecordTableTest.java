package dev.troth;

import static dev.troth.testing.Tables.drain;
import static java.util.Map.entry;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.troth.testing.AccessMethodContract;
import dev.troth.testing.StoreFixture;
import dev.troth.testing.Task;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RecordTableTest extends AccessMethodContract {
  private static final RecordSpec<String> NOTES = TableSpec.records("notes", Codec.STRING);

  @Override
  protected <V> TableSpec<Long, V> spec(Codec<V> values) {
    return TableSpec.records("table", values);
  }

  @Test
  void appendersDoNotWaitForEachOtherNotEvenForOneInDoubt() {
    Store store = fixture.reopen(StoreFixture.impatient());
    Transaction first = store.begin();
    Transaction second = store.begin();
    assertThat(first.table(NOTES).append("a")).isEqualTo(1);
    assertThat(second.table(NOTES).append("b")).isEqualTo(2);
    first.prepare("first", new byte[0]);
    assertThat(append(store, "c")).isEqualTo(3);
    second.commit();
    first.commit();
    assertThat(drain(store.snapshot().table(NOTES).scan()))
        .containsExactly(entry(1L, "a"), entry(2L, "b"), entry(3L, "c"));
  }

  @Test
  void parallelAppendersGetDistinctIds() {
    Store store = fixture.reopen(StoreFixture.impatient().durability(Durability.SOFT));
    Map<Long, String> given = new ConcurrentHashMap<>();
    Task.inParallel(
        8,
        thread ->
            IntStream.range(0, 300)
                .mapToObj(i -> thread + "/" + i)
                .forEach(text -> given.put(append(store, text), text)));
    assertThat(drain(store.snapshot().table(NOTES).scan())).hasSize(2_400).isEqualTo(given);
  }

  @Test
  void anIdIsUsedUpEvenIfItsRecordDoesNotOutliveTheTransaction() {
    List<Consumer<Transaction>> endings =
        List.of(tx -> tx.table(NOTES).clear(), tx -> tx.drop("notes"));
    for (Consumer<Transaction> ending : endings) {
      long used =
          fixture
              .store()
              .call(
                  tx -> {
                    Transaction child = tx.begin();
                    long id = child.table(NOTES).append("a");
                    child.commit();
                    ending.accept(tx);
                    return id;
                  });
      assertThat(append(fixture.crashAndReopen(), "b")).isGreaterThan(used);
    }
  }

  @Test
  void aCommittedIdIsNeverGivenAgain() {
    long removed = append(fixture.store(), "a");
    fixture.store().run(tx -> tx.table(NOTES).remove(removed));
    long dropped = append(fixture.crashAndReopen(), "b");
    fixture.store().run(tx -> tx.drop("notes"));
    long fleeting =
        fixture
            .reopen()
            .call(
                tx -> {
                  long id = tx.table(NOTES).append("c");
                  tx.table(NOTES).remove(id);
                  return id;
                });
    assertThat(List.of(removed, dropped, fleeting, append(fixture.crashAndReopen(), "d")))
        .containsExactly(1L, 2L, 3L, 4L);
  }

  @Test
  void anIdInDoubtIsNotGivenAgainAfterARestart() {
    Transaction tx = fixture.store().begin();
    long id = tx.table(NOTES).append("in doubt");
    tx.prepare("id", new byte[0]);
    assertThat(append(fixture.reopen(StoreFixture.impatient()), "later")).isGreaterThan(id);
  }

  @Test
  void aChosenIdIsRespectedAndTheLastOneIsALimit() {
    fixture
        .store()
        .run(
            tx -> {
              RecordTable<String> notes = tx.table(NOTES);
              notes.put(70L, "chosen");
              assertThat(notes.append("next")).isEqualTo(71);
              assertThatThrownBy(() -> notes.put(0L, "")).hasMessageContaining("at least 1");
              notes.put(Long.MAX_VALUE, "last");
              assertThatThrownBy(() -> notes.append("")).hasMessageContaining("highest id");
            });
    assertThat(drain(fixture.store().snapshot().table(NOTES).scanReverse()).keySet())
        .containsExactly(Long.MAX_VALUE, 71L, 70L);
  }

  @Test
  void freedSpaceIsReused() {
    Store store = fixture.store();
    Random random = new Random(1);
    List<Long> ids = new ArrayList<>();
    List<Long> sizes = new ArrayList<>();
    for (int round = 0; round < 20; round++) {
      store.run(
          tx -> {
            Collections.shuffle(ids, random);
            while (ids.size() > 500) {
              tx.table(NOTES).remove(ids.remove(ids.size() - 1));
            }
            while (ids.size() < 1_000) {
              ids.add(tx.table(NOTES).append("x".repeat(500)));
            }
          });
      sizes.add(store.check().pages());
    }
    assertThat(Collections.max(sizes)).isLessThan(2 * sizes.get(0));
  }

  private static long append(Store store, String text) {
    return store.call(tx -> tx.table(NOTES).append(text));
  }
}
