package dev.troth;

import static dev.troth.testing.Tables.ACCOUNTS;
import static dev.troth.testing.Tables.BLOBS;
import static dev.troth.testing.Tables.accounts;
import static dev.troth.testing.Tables.put;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.troth.testing.StoreFixture;
import dev.troth.testing.Task;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class BadInputTest {
  @RegisterExtension final StoreFixture fixture = new StoreFixture();
  private final Store store = fixture.store();

  @Test
  void aRefusedCallSaysWhyAndLeavesTheTransactionUsable() {
    store.run(
        tx -> {
          Table<String, Long> table = tx.table(ACCOUNTS);
          table.put("before", 1L);
          assertInvalid(
              () -> table.put(null, 1L), "The key for table \"accounts\" must not be null");
          assertInvalid(
              () -> table.insert("a", null), "The value for table \"accounts\" must not be null");
          assertInvalid(() -> table.get("k".repeat(2049)), "has 2049 bytes, and the limit is 2048");
          assertInvalid(() -> table.put(String.valueOf((char) 0xD800), 1L), "unpaired surrogate");
          assertInvalid(() -> table.scan(null), "range must not be null");
          assertInvalid(() -> tx.table(null), "spec must not be null");
          assertInvalid(() -> tx.drop(null), "name must not be null");
          assertInvalid(() -> tx.prepare("id", null), "attachment must not be null");
          assertInvalid(() -> tx.commit(null), "durability must not be null");
          Codec<String> broken = Codec.of("broken", text -> null, bytes -> null);
          assertInvalid(
              () -> tx.table(TableSpec.tree("t", broken, broken)).put("a", "b"),
              "\"broken\" encoded the value as null");
          table.put("after", 2L);
        });
    assertThat(accounts(store)).containsOnlyKeys("before", "after");
  }

  @Test
  void aValuePastTheLimitIsRefused() {
    assertInvalid(
        () -> store.run(tx -> tx.table(BLOBS).put(1, new byte[(1 << 30) + 1])),
        "the limit is 1073741824");
  }

  @Test
  void badOptionsAndSpecsAreRefusedAtOnce() {
    assertInvalid(
        () -> StoreOptions.builder().cacheBytes(-1),
        "cacheBytes must be at least 131072, but is -1");
    assertInvalid(() -> StoreOptions.builder().checkpointBytes(1), "checkpointBytes");
    assertInvalid(() -> StoreOptions.builder().lockEscalation(0), "lockEscalation");
    assertInvalid(() -> StoreOptions.builder().lockTimeout(Duration.ofSeconds(-1)), "lockTimeout");
    assertInvalid(() -> StoreOptions.builder().durability(null), "durability");
    assertInvalid(() -> Store.inMemory(StoreOptions.builder().readOnly(true).build()), "readOnly");
    assertInvalid(() -> Store.open(null), "directory");
    assertInvalid(() -> store.begin(Duration.ZERO), "must be positive");
    assertInvalid(() -> store.run(null), "work");
    assertInvalid(() -> Range.prefix(null), "key must not be null");
    assertInvalid(() -> TableSpec.tree("", Codec.INT, Codec.INT), "must not be empty");
    assertInvalid(() -> TableSpec.tree("n".repeat(256), Codec.INT, Codec.INT), "limit is 255");
    assertInvalid(() -> TableSpec.tree("t", null, Codec.INT), "key codec");
  }

  @Test
  void theLargestOptionsWork() {
    Duration forever = Duration.ofSeconds(Long.MAX_VALUE);
    Store roomy =
        fixture.reopen(
            StoreOptions.builder()
                .cacheBytes(Long.MAX_VALUE)
                .checkpointBytes(Long.MAX_VALUE)
                .lockTimeout(forever)
                .lockEscalation(Integer.MAX_VALUE));
    Transaction holder = roomy.begin(forever);
    holder.table(ACCOUNTS).put("a", 1L);
    Task<?> waiter = Task.run(() -> put(roomy, "a", 2)).blocked();
    holder.commit();
    assertThat(waiter.failure()).isNull();
  }

  @Test
  void aFinishedTransactionSaysHowItEnded() {
    Transaction committed = store.begin();
    Table<String, Long> table = committed.table(ACCOUNTS);
    committed.commit();
    committed.close();
    List.<Runnable>of(
            () -> table.put("a", 1L), committed::commit, committed::rollback, committed::begin)
        .forEach(
            call ->
                assertThatThrownBy(call::run)
                    .isInstanceOf(InvalidStateException.class)
                    .hasMessageContaining("has committed"));
    Transaction rolledBack = store.begin();
    rolledBack.rollback();
    rolledBack.rollback();
    assertThatThrownBy(rolledBack::commit).hasMessageContaining("was rolled back");
  }

  @Test
  void runNeverReturnsWithoutHavingCommitted() {
    IllegalStateException own = new IllegalStateException();
    assertThatThrownBy(
            () ->
                store.run(
                    tx -> {
                      tx.table(ACCOUNTS).put("a", 1L);
                      throw own;
                    }))
        .isSameAs(own);
    assertThatThrownBy(() -> store.run(Transaction::rollback))
        .hasMessageContaining("was rolled back");
    assertThatThrownBy(() -> store.run(Transaction::begin)).hasMessageContaining("live child");
    assertThat(accounts(store)).isEmpty();
  }

  @Test
  void aCursorOffItsRecordsRefusesToRead() {
    store.run(
        tx -> {
          Cursor<String, Long> cursor = tx.table(ACCOUNTS).scan();
          assertThatThrownBy(cursor::key).hasMessageContaining("next()");
          assertThat(cursor.next()).isFalse();
          assertThatThrownBy(cursor::value).hasMessageContaining("next()");
          cursor.close();
          assertThatThrownBy(cursor::next).hasMessageContaining("closed");
        });
  }

  private static void assertInvalid(Runnable call, String message) {
    assertThatThrownBy(call::run)
        .isInstanceOfSatisfying(
            InvalidArgumentException.class, e -> assertThat(e.isRetryable()).isFalse())
        .hasMessageContaining(message);
  }
}
