package dev.troth;

import static dev.troth.testing.Tables.ACCOUNTS;
import static dev.troth.testing.Tables.BLOBS;
import static dev.troth.testing.Tables.accounts;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.troth.testing.StoreFixture;
import dev.troth.testing.Tables;
import dev.troth.testing.Task;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class CounterTest {
  @RegisterExtension
  final StoreFixture fixture =
      new StoreFixture(StoreFixture.impatient().durability(Durability.SOFT));

  @Test
  void addsPassEachOtherEvenInDoubtAndAcrossACrash() {
    add(fixture.store(), 1).prepare("kept", new byte[0]);
    add(fixture.store(), 10).prepare("dropped", new byte[0]);
    add(fixture.store(), 100).commit();
    Store store = fixture.crashAndReopen();
    add(store, 1_000).commit();
    assertThat(accounts(store)).containsEntry("hits", 1_100L);
    store.prepared("dropped").orElseThrow().rollback();
    store.prepared("kept").orElseThrow().commit();
    assertThat(accounts(fixture.crashAndReopen())).containsEntry("hits", 1_101L);
  }

  @Test
  void anAddConflictsWithEverythingButAnotherAdd() {
    Tables.put(fixture.store(), "hits", 0);
    List<Consumer<Table<String, Long>>> others =
        List.of(
            table -> table.get("hits"),
            table -> table.getForUpdate("hits"),
            table -> table.put("hits", 1L),
            table -> table.remove("hits"),
            table -> table.scan().next(),
            Table::size,
            Table::clear);
    for (Consumer<Table<String, Long>> other : others) {
      try (Transaction adder = add(fixture.store(), 1);
          Transaction tx = fixture.store().begin()) {
        assertThatThrownBy(() -> other.accept(tx.table(ACCOUNTS)))
            .isInstanceOf(LockTimeoutException.class);
        adder.rollback();
        other.accept(tx.table(ACCOUNTS));
        assertThatThrownBy(() -> fixture.store().run(late -> late.table(ACCOUNTS).add("hits", 1)))
            .isInstanceOf(LockTimeoutException.class);
      }
    }
  }

  @Test
  void aTransactionSeesItsOwnAddsAndItsChildrensOverWhatOthersHaveCommitted() {
    try (Transaction tx = add(fixture.store(), 1)) {
      Transaction left = tx.begin();
      Transaction right = tx.begin();
      left.table(ACCOUNTS).add("hits", 10);
      right.table(ACCOUNTS).add("hits", 20);
      add(fixture.store(), 100).commit();
      left.commit();
      assertThat(right.table(ACCOUNTS).get("hits")).isEqualTo(131);
      right.rollback();
      Savepoint savepoint = tx.savepoint();
      tx.table(ACCOUNTS).add("hits", 5_000);
      savepoint.rollback();
      assertThat(tx.table(ACCOUNTS).get("hits")).isEqualTo(111);
      tx.commit();
    }
    assertThat(accounts(fixture.store())).containsEntry("hits", 111L);
  }

  @Test
  void noAddIsLostAmongThreads() {
    Store store = fixture.store();
    Task.inParallel(8, thread -> IntStream.range(0, 500).forEach(i -> add(store, 1).commit()));
    assertThat(accounts(fixture.crashAndReopen())).containsEntry("hits", 4_000L);
  }

  @Test
  void theSumWraps() {
    add(fixture.store(), Long.MAX_VALUE).commit();
    add(fixture.store(), 2).commit();
    assertThat(accounts(fixture.store())).containsEntry("hits", Long.MIN_VALUE + 1);
  }

  @Test
  void onlyALongIsACounter() {
    TableSpec<String, byte[]> liar =
        TableSpec.tree("liar", Codec.STRING, Codec.of("long", bytes -> bytes, bytes -> bytes));
    fixture
        .store()
        .run(
            tx -> {
              assertThatThrownBy(() -> tx.table(BLOBS).add(1, 1))
                  .hasMessageContaining("needs values of \"long\"");
              tx.table(liar).put("short", new byte[3]);
              assertThatThrownBy(() -> tx.table(liar).add("short", 1))
                  .hasMessageContaining("8 bytes");
            });
  }

  private static Transaction add(Store store, long delta) {
    Transaction tx = store.begin();
    tx.table(ACCOUNTS).add("hits", delta);
    return tx;
  }
}
