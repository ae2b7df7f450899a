package dev.troth;

import static dev.troth.testing.Tables.ACCOUNTS;
import static dev.troth.testing.Tables.accounts;
import static dev.troth.testing.Tables.drain;
import static dev.troth.testing.Tables.prepare;
import static dev.troth.testing.Tables.put;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.troth.testing.StoreFixture;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Which locks conflict. With no patience, a conflict shows at once as a timeout. */
class IsolationTest {
  @RegisterExtension
  final StoreFixture fixture = new StoreFixture(StoreFixture.impatient().lockEscalation(20));

  private final Store store = fixture.store();
  private final Transaction holder = store.begin();
  private final Table<String, Long> held = holder.table(ACCOUNTS);

  @BeforeEach
  void fill() {
    List.of("b", "d", "f", "h").forEach(key -> put(store, key, 0));
  }

  @Test
  void readersShareAKeyWithEachOtherAndWithOneUpdater() {
    held.getForUpdate("b");
    assertFree(table -> table.get("b"));
    assertBlocked(table -> table.getForUpdate("b"));
    assertBlocked(table -> table.put("b", 1L));
  }

  @Test
  void aWriterKeepsOthersFromItsKeyAlone() {
    held.put("b", 1L);
    assertBlocked(table -> table.get("b"));
    assertBlocked(table -> drain(table.scan()));
    assertBlocked(Table::size);
    assertBlocked(Table::clear);
    assertFree(table -> table.put("d", 1L));
    assertFree(table -> drain(table.scan(Range.greaterThan("b"))));
  }

  @Test
  void readingAnAbsentKeyKeepsItAbsent() {
    assertThat(held.get("c")).isNull();
    assertBlocked(table -> table.insert("c", 1L));
  }

  @Test
  void aScannedRangeAdmitsNoPhantom() {
    drain(held.scan(Range.between("c", "g")));
    List.of("c", "e", "f", "fz").forEach(key -> assertBlocked(table -> table.put(key, 1L)));
    List.of("bz", "g").forEach(key -> assertFree(table -> table.put(key, 1L)));
  }

  @Test
  void aScanWaitsForAnInsertThatIsNotCommittedYet() {
    held.put("c", 1L);
    assertBlocked(table -> drain(table.scanReverse(Range.between("bb", "cc"))));
  }

  @Test
  void aCursorLocksOnlyWhatItHasPassed() {
    assertThat(held.scan().next()).isTrue();
    assertThat(held.scanReverse().next()).isTrue();
    List.of("a", "b", "h", "z").forEach(key -> assertBlocked(table -> table.put(key, 1L)));
    List.of("c", "g").forEach(key -> assertFree(table -> table.put(key, 1L)));
  }

  @Test
  void countingLocksOutWritersButNotReaders() {
    assertThat(held.size()).isEqualTo(4);
    assertBlocked(table -> table.put("z", 1L));
    assertFree(table -> table.get("b"));
  }

  @Test
  void manyLocksBecomeOneOnTheTable() {
    IntStream.range(0, 20).forEach(i -> held.get("read" + i));
    assertFree(table -> table.put("z", 1L));
    held.get("one more");
    assertBlocked(table -> table.put("z", 1L));
    assertFree(table -> table.get("z"));
    IntStream.range(0, 21).forEach(i -> held.put("written" + i, 1L));
    assertBlocked(table -> table.get("z"));
  }

  @Test
  void escalationDoesNotWaitForAKeyInDoubt() {
    prepare(store, "stuck", "b", 1);
    IntStream.range(0, 100).forEach(i -> held.put("written" + i, 1L));
    holder.commit();
    assertThat(accounts(store)).hasSize(104);
  }

  @Test
  void aLongScanCountsAsOneLock() {
    store.run(tx -> IntStream.range(0, 100).forEach(i -> tx.table(ACCOUNTS).put("c" + i, 0L)));
    assertThat(drain(held.scan(Range.prefix("c")))).hasSize(100);
    assertFree(table -> table.put("z", 1L));
  }

  @Test
  void aTimeoutNamesTableKeyAndHolderAndLeavesTheTransactionUsable() {
    held.put("b\n", 1L);
    try (Transaction tx = store.begin()) {
      assertThatThrownBy(() -> tx.table(ACCOUNTS).get("b\n"))
          .isInstanceOfSatisfying(
              LockTimeoutException.class, e -> assertThat(e.isRetryable()).isTrue())
          .hasMessageContainingAll(
              "table \"accounts\"",
              "key \"b\\u000a\"",
              "thread \"" + Thread.currentThread().getName());
      tx.table(ACCOUNTS).put("z", 9L);
      tx.commit();
    }
    assertThat(accounts(store)).containsEntry("z", 9L);
  }

  private void assertBlocked(Consumer<Table<String, Long>> access) {
    assertThat(attempt(access)).isInstanceOf(LockTimeoutException.class);
  }

  private void assertFree(Consumer<Table<String, Long>> access) {
    assertThat(attempt(access)).isNull();
  }

  private Throwable attempt(Consumer<Table<String, Long>> access) {
    try (Transaction tx = store.begin()) {
      return catchThrowable(() -> access.accept(tx.table(ACCOUNTS)));
    }
  }
}
