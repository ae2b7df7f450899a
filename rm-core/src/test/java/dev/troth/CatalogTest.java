package dev.troth;

import static dev.troth.testing.Tables.ACCOUNTS;
import static dev.troth.testing.Tables.BLOBS;
import static dev.troth.testing.Tables.accounts;
import static dev.troth.testing.Tables.drain;
import static dev.troth.testing.Tables.noise;
import static dev.troth.testing.Tables.prepare;
import static dev.troth.testing.Tables.put;
import static java.util.Map.entry;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.troth.testing.StoreFixture;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class CatalogTest {
  private static final TableSpec<String, String> OTHER_ACCOUNTS =
      TableSpec.tree("accounts", Codec.STRING, Codec.STRING);

  @RegisterExtension final StoreFixture fixture = new StoreFixture(StoreFixture.impatient());
  private final Store store = fixture.store();

  @Test
  void aMissingTableReadsAsEmptyAndIsCreatedOnlyByACommittedWrite() {
    store.run(
        tx -> {
          assertThat(tx.table(ACCOUNTS).get("rent")).isNull();
          assertThat(tx.table(ACCOUNTS).remove("rent")).isFalse();
          assertThat(tx.table(ACCOUNTS).size()).isZero();
          assertThat(tx.drop("accounts")).isFalse();
          tx.table(ACCOUNTS).clear();
          assertThat(tx.commitIfReadOnly()).isTrue();
        });
    try (Transaction tx = store.begin()) {
      tx.table(ACCOUNTS).put("rent", 1L);
      assertThat(tx.tables()).containsExactly(ACCOUNTS.definition());
    }
    assertThat(tables()).isEmpty();
    store.run(tx -> tx.table(BLOBS).put(1, new byte[0]));
    put(store, "rent", 1);
    assertThat(tables())
        .containsExactly(
            new TableDefinition("accounts", "tree", "string", "long"), BLOBS.definition());
  }

  @Test
  void creatorsWithTheSameSpecDoNotBlockEachOther() {
    Transaction first = store.begin();
    first.table(ACCOUNTS).put("a", 1L);
    put(store, "b", 2);
    first.commit();
    assertThat(accounts(store)).containsOnlyKeys("a", "b");
  }

  @Test
  void aCreatorWithAnotherSpecWaitsEvenAcrossARestartAndIsThenRefused() {
    prepare(store, "creator", "a", 1);
    Store reopened = fixture.crashAndReopen();
    try (Transaction tx = reopened.begin()) {
      Table<String, String> table = tx.table(OTHER_ACCOUNTS);
      assertThatThrownBy(() -> table.put("b", "text"))
          .isInstanceOf(LockTimeoutException.class)
          .hasMessageContaining("\"creator\"");
      reopened.prepared().get(0).commit();
      assertThatThrownBy(() -> table.put("b", "text")).isInstanceOf(InvalidArgumentException.class);
      assertThatThrownBy(() -> table.get("a")).isInstanceOf(InvalidArgumentException.class);
    }
  }

  @Test
  void aSpecThatContradictsTheStoredOneIsRefused() {
    put(store, "rent", 1);
    assertThatThrownBy(() -> store.run(tx -> tx.table(OTHER_ACCOUNTS)))
        .isInstanceOf(InvalidArgumentException.class)
        .hasMessageContainingAll("\"accounts\"", "string to string", "string to long");
    try (Snapshot snapshot = store.snapshot()) {
      assertThatThrownBy(() -> snapshot.table(OTHER_ACCOUNTS))
          .isInstanceOf(InvalidArgumentException.class);
    }
  }

  @Test
  void droppingAndClearingAreTransactional() {
    put(store, "rent", 1);
    try (Transaction tx = store.begin()) {
      assertThat(tx.drop("accounts")).isTrue();
      assertThat(tx.tables()).isEmpty();
      assertThat(tx.table(ACCOUNTS).get("rent")).isNull();
    }
    assertThat(accounts(store)).containsOnlyKeys("rent");
    store.run(tx -> tx.table(ACCOUNTS).clear());
    assertThat(accounts(store)).isEmpty();
    assertThat(tables()).containsExactly(ACCOUNTS.definition());
  }

  @Test
  void aDroppedTableCanReturnWithAnotherSpecInTheSameTransaction() {
    put(store, "rent", 1);
    store.run(
        tx -> {
          tx.drop("accounts");
          try (Transaction child = tx.begin()) {
            child.table(OTHER_ACCOUNTS).put("tax", "due");
            child.commit();
          }
        });
    fixture
        .crashAndReopen()
        .run(
            tx ->
                assertThat(drain(tx.table(OTHER_ACCOUNTS).scan()))
                    .containsExactly(entry("tax", "due")));
  }

  @Test
  void anEmptyTableCanBeCreatedOnce() {
    assertThat(fixture.store().<Boolean>call(tx -> tx.create(BLOBS))).isTrue();
    fixture
        .crashAndReopen()
        .run(
            tx -> {
              assertThat(tx.tables()).contains(BLOBS.definition());
              assertThat(tx.create(BLOBS)).isFalse();
              assertThatThrownBy(() -> tx.create(TableSpec.hash("blobs", Codec.INT, Codec.BYTES)))
                  .hasMessageContaining("contradicts");
            });
  }

  @Test
  void aDropFreesEveryPageButASnapshotStillReadsThem() {
    store.run(
        tx ->
            IntStream.range(0, 200)
                .forEach(key -> tx.table(BLOBS).put(key, noise(key, 100 * key))));
    try (Snapshot before = store.snapshot()) {
      store.run(tx -> tx.drop("blobs"));
      assertThat(store.check().pages()).isEqualTo(2);
      fixture.checkpoint();
      put(store, "reuses a page", 1);
      assertThat(drain(before.table(BLOBS).scan()))
          .hasSize(200)
          .allSatisfy((key, value) -> assertThat(value).isEqualTo(noise(key, 100 * key)));
    }
  }

  @Test
  void theListOfTablesHasNoPhantoms() {
    put(store, "rent", 1);
    try (Transaction lister = store.begin()) {
      assertThat(lister.tables()).hasSize(1);
      assertThatThrownBy(() -> store.run(tx -> tx.table(BLOBS).put(1, new byte[0])))
          .hasMessageContaining("the list of tables");
      assertThatThrownBy(() -> store.run(tx -> tx.drop("accounts")))
          .isInstanceOf(LockTimeoutException.class);
      put(store, "tax", 2);
    }
  }

  private List<TableDefinition> tables() {
    try (Snapshot snapshot = store.snapshot()) {
      return snapshot.tables();
    }
  }

  @Test
  void createWaitsForEveryOtherCreatorAndKeepsThemOut() {
    try (Transaction creator = store.begin();
        Transaction other = store.begin()) {
      assertThat(creator.create(ACCOUNTS)).isTrue();
      assertThatThrownBy(() -> other.create(ACCOUNTS))
          .isInstanceOf(LockTimeoutException.class)
          .hasMessageContaining("the right to create the table \"accounts\"");
      assertThatThrownBy(() -> other.table(ACCOUNTS).put("a", 1L))
          .isInstanceOf(LockTimeoutException.class);
      assertThat(other.create(BLOBS)).isTrue();
      creator.commit();
      assertThat(other.create(ACCOUNTS)).isFalse();
    }
  }

  @Test
  void createWaitsForAWriterThatIsInDoubtAcrossARestartButOtherWritersDoNot() {
    prepare(store, "writer", "a", 1);
    Store reopened = fixture.crashAndReopen();
    assertThatThrownBy(() -> reopened.run(tx -> tx.create(ACCOUNTS)))
        .isInstanceOf(LockTimeoutException.class)
        .hasMessageContaining("\"writer\"");
    put(reopened, "b", 2);
  }

  @Test
  void aCreateThatIsInDoubtKeepsWritersOutAcrossARestart() {
    Transaction creator = store.begin();
    creator.create(ACCOUNTS);
    creator.prepare("creator", new byte[0]);
    Store reopened = fixture.crashAndReopen();
    assertThatThrownBy(() -> put(reopened, "a", 1)).hasMessageContaining("\"creator\"");
  }

  @Test
  void aWriterThatCreatesManyTablesKeepsNoOtherCreatorOut() {
    Store escalating = fixture.reopen(StoreFixture.impatient().lockEscalation(3));
    try (Transaction tx = escalating.begin()) {
      IntStream.range(0, 20)
          .forEach(i -> tx.table(TableSpec.tree("t" + i, Codec.INT, Codec.INT)).put(i, i));
      put(escalating, "a", 1);
    }
    assertThat(accounts(escalating)).containsOnlyKeys("a");
  }
}
