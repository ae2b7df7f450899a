package dev.troth;

import static dev.troth.testing.Tables.ACCOUNTS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;
import static org.awaitility.Awaitility.await;

import dev.troth.testing.StoreFixture;
import dev.troth.testing.Tables;
import dev.troth.testing.Task;
import dev.troth.testing.WatchedDisk;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A time limit holds whatever else goes on, and a wait that ends says who was in the way. */
class TimeLimitTest {
  private final Semaphore slowCall = new Semaphore(0);
  private final Operation<Long, Integer> slow =
      Operation.of(
          "slow",
          Codec.LONG,
          Codec.INT,
          (value, unused) -> {
            slowCall.acquireUninterruptibly();
            return 1L;
          });

  @RegisterExtension
  final StoreFixture fixture =
      new StoreFixture(
          StoreOptions.builder().lockTimeout(Duration.ofDays(1)).operations(List.of(slow)));

  @Test
  void aCallThatIsBusyKeepsNeitherItsOwnLocksNorOthersPastTheirTime() {
    Store store = fixture.store();
    Transaction busy = store.begin(Duration.ofSeconds(2));
    Transaction child = busy.begin();
    Task<?> call =
        Task.run(() -> child.table(ACCOUNTS).apply("a", slow, 0)).waitingIn("TimeLimitTest");
    Transaction other = store.begin(Duration.ofMillis(2100));
    other.table(ACCOUNTS).put("b", 1L);
    Tables.put(store, "a", 2);
    Tables.put(store, "b", 2);
    assertThat(List.of(busy, child, other))
        .allMatch(tx -> tx.state() == Transaction.State.TIMED_OUT);
    busy.rollback();
    slowCall.release();
    assertThat(call.failure()).isInstanceOf(TransactionTimeoutException.class);
    assertThat(Tables.accounts(store)).containsExactly(entry("a", 2L), entry("b", 2L));
  }

  @Test
  void aSlowForceOfSoftCommitsDelaysNoTimeout() {
    Store store = fixture.reopen(StoreOptions.builder().durability(Durability.SOFT));
    store.run(tx -> tx.table(Tables.BLOBS).put(0, new byte[0]));
    fixture
        .disk()
        .watch(
            (operation, file) -> {
              if (operation == WatchedDisk.Operation.FORCE) {
                slowCall.acquireUninterruptibly();
              }
            });
    try {
      Task.run(() -> store.run(tx -> tx.table(Tables.BLOBS).put(0, new byte[2 << 20])));
      await().atMost(Duration.ofMinutes(1)).until(slowCall::hasQueuedThreads);
      Transaction limited = store.begin(Duration.ofMillis(1));
      await()
          .atMost(Duration.ofMinutes(1))
          .until(() -> limited.state() == Transaction.State.TIMED_OUT);
    } finally {
      slowCall.release(Integer.MAX_VALUE);
    }
  }

  @Test
  void aLateCommitIsRefusedWithoutTheTimer() throws InterruptedException {
    Transaction late = fixture.withoutThreads().store().begin(Duration.ofMillis(1));
    late.table(ACCOUNTS).put("a", 1L);
    Thread.sleep(5);
    assertThatThrownBy(late::commit).isInstanceOf(TransactionTimeoutException.class);
    assertThat(Tables.accounts(fixture.store())).isEmpty();
  }

  @Test
  void aThreadThatWaitsForItsOwnTransactionIsToldSoAndNoOtherIs() {
    Store store = fixture.reopen(StoreFixture.impatient());
    Tables.put(store, "a", 1);
    Transaction reader = Task.call(store::begin).result();
    reader.table(ACCOUNTS).scan().next();
    assertThatThrownBy(() -> Tables.put(store, "a", 2))
        .isInstanceOf(LockTimeoutException.class)
        .hasMessageContainingAll("This thread itself", "cursor", "suspended");
    assertThat(Task.run(() -> Tables.put(store, "a", 2)).failure())
        .isInstanceOf(LockTimeoutException.class)
        .hasMessageNotContaining("This thread itself");
  }
}
