package dev.troth;

import static dev.troth.testing.Tables.ACCOUNTS;
import static dev.troth.testing.Tables.BLOBS;
import static dev.troth.testing.Tables.accounts;
import static dev.troth.testing.Tables.drain;
import static dev.troth.testing.Tables.noise;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.troth.testing.QuietLog;
import dev.troth.testing.StoreFixture;
import dev.troth.testing.Tables;
import dev.troth.testing.WatchedDisk;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@ExtendWith(QuietLog.class)
class SpillTest {
  @RegisterExtension
  final StoreFixture fixture = new StoreFixture(StoreFixture.tiny().lockTimeout(Duration.ZERO));

  @Test
  void savepointsAndChildrenWorkAcrossSpills() {
    try (Transaction tx = fixture.store().begin()) {
      addToAll(tx, 1);
      Savepoint outer = tx.savepoint();
      addToAll(tx, 10);
      Savepoint inner = tx.savepoint();
      tx.table(ACCOUNTS).clear();
      addToAll(tx, 100);
      inner.rollback();
      try (Transaction child = tx.begin()) {
        addToAll(child, 1_000);
        child.table(ACCOUNTS).put("extra", 0L);
        child.commit();
      }
      assertThat(drain(tx.table(ACCOUNTS).scanReverse(Range.lessThan("extra"))).values())
          .hasSize(2_000)
          .containsOnly(1_011L);
      outer.rollback();
      assertThat(tx.table(ACCOUNTS).size()).isEqualTo(2_000);
      assertThat(scratchFiles()).hasSize(1);
      tx.commit();
    }
    assertThat(scratchFiles()).isEmpty();
    assertThat(accounts(fixture.crashAndReopen()).values()).hasSize(2_000).containsOnly(1L);
  }

  @Test
  void aFullDiskCostsTheFamilyButNotTheStore() {
    Store store = fixture.store();
    Transaction tx = store.begin();
    Transaction child = tx.begin();
    fixture.disk().fail(WatchedDisk.Operation.WRITE, ".scratch");
    assertThatThrownBy(() -> addToAll(child, 1))
        .isInstanceOf(StorageException.class)
        .hasMessageContainingAll("scratch file", "injected failure");
    assertThat(tx.state()).isEqualTo(Transaction.State.ROLLED_BACK);
    assertThat(scratchFiles()).isEmpty();
    Tables.put(store, "0", 5);
    assertThat(accounts(store)).isEqualTo(Map.of("0", 5L));
  }

  @Test
  void theFilesOfAKilledProcessAreRemovedByTheNextWriter() throws IOException {
    fixture.store();
    fixture.kill();
    Files.write(fixture.directory().resolve("troth-7.scratch"), new byte[10]);
    fixture.reopen(StoreOptions.builder().readOnly(true));
    assertThat(scratchFiles()).hasSize(1);
    fixture.reopen(StoreOptions.builder());
    assertThat(scratchFiles()).isEmpty();
  }

  @ParameterizedTest
  @EnumSource(Outcome.class)
  void aBulkyTransactionInDoubtIsNotWrittenAgainByCheckpointsAndLeavesNothingBehind(
      Outcome outcome) {
    Store store = fixture.withoutThreads().store();
    Transaction tx = store.begin();
    tx.table(BLOBS).put(1, noise(1, 2 << 20));
    tx.prepare("id", new byte[0]);
    assertThat(scratchFiles()).isEmpty();
    fixture.checkpoint();
    AtomicInteger writes = fixture.disk().count(WatchedDisk.Operation.WRITE);
    fixture.checkpoint();
    assertThat(writes).hasValueLessThan(10);

    store = fixture.crashAndReopen();
    store.prepared("id").orElseThrow().force(outcome);
    store = fixture.crashAndReopen();
    assertThat(store.snapshot().table(BLOBS).get(1))
        .isEqualTo(outcome == Outcome.COMMIT ? noise(1, 2 << 20) : null);
    store.run(last -> last.drop(BLOBS.name()));
    assertThat(store.check().pages()).isEqualTo(2);
  }

  @Test
  void aBulkyTransactionThatCannotBeReadStaysInDoubt() {
    Transaction tx = fixture.store().begin();
    tx.table(BLOBS).put(1, noise(1, 1 << 20));
    PreparedTransaction prepared = tx.prepare("id", new byte[0]);
    fixture.checkpoint();
    fixture.disk().fail(WatchedDisk.Operation.READ, "troth.data");
    assertThatThrownBy(prepared::commit).isInstanceOf(StorageException.class);
    fixture.disk().heal();
    prepared.commit();
    assertThat(fixture.store().snapshot().table(BLOBS).get(1)).isEqualTo(noise(1, 1 << 20));
  }

  @Test
  void locksThatCannotEscalateHaveACeiling() {
    Store store = fixture.reopen(StoreFixture.impatient());
    PreparedTransaction inTheWay = Tables.prepare(store, "id", "in doubt", 1);
    try (Transaction tx = store.begin()) {
      Table<String, Long> table = tx.table(ACCOUNTS);
      assertThatThrownBy(
              () -> IntStream.range(0, 100_001).forEach(key -> table.put("key " + key, 0L)))
          .isInstanceOf(LockTimeoutException.class)
          .hasMessageContainingAll(
              "key 99999", "100000 locks must become one on the table", "\"id\"");
      inTheWay.commit();
      table.put("one more", 0L);
      assertThat(table.size()).isEqualTo(100_001);
    }
  }

  @Test
  void theCeilingCountsTheLocksThatChildrenHandUp() {
    Store store = fixture.reopen(StoreFixture.impatient());
    Tables.prepare(store, "id", "in doubt", 1);
    try (Transaction tx = store.begin()) {
      assertThatThrownBy(
              () ->
                  IntStream.range(0, 101_000)
                      .forEach(
                          key -> {
                            Transaction child = tx.begin();
                            child.table(ACCOUNTS).put("key " + key, 0L);
                            child.commit();
                          }))
          .hasMessageContaining("locks must become one on the table");
    }
  }

  @Test
  void anAppendDoesNotReadTheSpilledAppendsBeforeIt() {
    try (Transaction tx = fixture.withoutThreads().store().begin()) {
      AtomicInteger reads = fixture.disk().count(WatchedDisk.Operation.READ);
      IntStream.range(0, 1_000).forEach(i -> tx.table(BLOBS).append(1, noise(i, 8192)));
      assertThat(reads).hasValueLessThan(1_000);
      tx.commit();
    }
    assertThat(fixture.store().snapshot().table(BLOBS).read(1, 999 * 8192, 9_000))
        .isEqualTo(noise(999, 8192));
  }

  private static void addToAll(Transaction tx, long delta) {
    IntStream.range(0, 2_000)
        .forEach(i -> tx.table(ACCOUNTS).add(String.valueOf(i * 7919 % 2_000), delta));
  }

  private String[] scratchFiles() {
    return fixture.directory().toFile().list((directory, name) -> name.endsWith(".scratch"));
  }
}
