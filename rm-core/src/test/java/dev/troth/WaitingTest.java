package dev.troth;

import static dev.troth.testing.Tables.ACCOUNTS;
import static dev.troth.testing.Tables.accounts;
import static dev.troth.testing.Tables.drain;
import static dev.troth.testing.Tables.prepare;
import static dev.troth.testing.Tables.put;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.awaitility.Awaitility.await;

import dev.troth.testing.StoreFixture;
import dev.troth.testing.Task;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** How waits for locks end. The timeout is far off, so that it is never what ends one. */
class WaitingTest {
  @RegisterExtension
  final StoreFixture fixture =
      new StoreFixture(
          StoreOptions.builder().lockTimeout(Duration.ofDays(1)).durability(Durability.SOFT));

  private final Store store = fixture.store();
  private final Transaction older = store.begin();
  private final Transaction younger = store.begin();

  @BeforeEach
  void createTable() {
    put(store, "z", 0);
  }

  @Test
  void aWaiterSeesWhatTheHolderCommitted() {
    write(older, "a");
    Task<Map<String, Long>> scan = Task.call(() -> drain(younger.table(ACCOUNTS).scan())).blocked();
    write(older, "b");
    older.commit();
    assertThat(scan.result()).containsOnlyKeys("a", "b", "z");
  }

  @Test
  void theYoungerOfTwoIsTheVictimWhoeverClosesTheCycle() {
    write(older, "a");
    write(younger, "b");
    Task<?> victim = blockedWrite(younger, "a");
    write(older, "b");
    assertThat(victim.failure())
        .isInstanceOf(DeadlockException.class)
        .hasMessageContainingAll("\"accounts\"", "key \"a\"", "held by transaction");
    assertThat(younger.state()).isEqualTo(Transaction.State.DEADLOCK_VICTIM);
    assertThatThrownBy(() -> write(younger, "c")).isInstanceOf(DeadlockException.class);
    assertThatThrownBy(younger::commit).isInstanceOf(DeadlockException.class);
  }

  @Test
  void twoReadersThatBothUpgradeAreADeadlock() {
    older.table(ACCOUNTS).get("a");
    drain(younger.table(ACCOUNTS).scan());
    Task<?> survivor = blockedWrite(older, "a");
    assertThatThrownBy(() -> write(younger, "a")).isInstanceOf(DeadlockException.class);
    assertThat(survivor.failure()).isNull();
  }

  @Test
  void aCycleThroughWaitingParentsCostsOnlyAChild() {
    write(older, "a");
    write(younger, "b");
    Task<?> survivor = blockedWrite(older.begin(), "b");
    assertThatThrownBy(() -> write(younger.begin(), "a")).isInstanceOf(DeadlockException.class);
    younger.commit();
    assertThat(survivor.failure()).isNull();
  }

  @Test
  void aCycleThatFormsWhenAChildCommitsIsFoundThen() {
    Transaction first = older.begin();
    write(first, "a");
    write(younger, "b");
    Task<?> second = blockedWrite(older.begin(), "b");
    Task<?> outsider = blockedWrite(younger, "a");
    first.commit();
    assertThat(outsider.failure()).isInstanceOf(DeadlockException.class);
    assertThat(second.failure()).isNull();
  }

  @Test
  void siblingsThatDeadlockLoseOneAndKeepTheirParent() {
    Transaction first = older.begin();
    Transaction second = older.begin();
    write(first, "a");
    write(second, "b");
    Task<?> waiting = blockedWrite(first, "b");
    Throwable other = catchThrowable(() -> write(second, "a"));
    assertThat(Stream.of(waiting.failure(), other).filter(Objects::nonNull))
        .singleElement()
        .isInstanceOf(DeadlockException.class);
    assertThat(older.state()).isEqualTo(Transaction.State.ACTIVE);
  }

  @Test
  void newReadersQueueBehindAWaitingWriter() {
    older.table(ACCOUNTS).get("a");
    Task<?> writer = blockedWrite(younger, "a");
    Task<Long> reader =
        Task.call(() -> store.<Long>call(tx -> tx.table(ACCOUNTS).get("a"))).blocked();
    older.commit();
    writer.result();
    younger.commit();
    assertThat(reader.result()).isEqualTo(1);
  }

  @Test
  void aHolderOvertakesThoseWhoWaitForItInsteadOfDeadlocking() {
    older.table(ACCOUNTS).get("a");
    Task<?> clearing = Task.run(() -> younger.table(ACCOUNTS).clear()).blocked();
    write(older, "b");
    Transaction child = older.begin();
    write(child, "c");
    child.commit();
    older.commit();
    assertThat(clearing.failure()).isNull();
  }

  @Test
  void aWaiterBehindATransactionInDoubtDoesNotStopOtherKeys() {
    PreparedTransaction stuck = prepare(store, "stuck", "a", 1);
    Task<Long> count = Task.call(() -> older.table(ACCOUNTS).size()).blocked();
    put(store, "b", 1);
    stuck.commit();
    assertThat(count.result()).isEqualTo(3);
  }

  @Test
  void aWaiterThatStoodAsideGetsItsPlaceBack() {
    Transaction reader = store.begin();
    reader.table(ACCOUNTS).get("a");
    PreparedTransaction stuck = reader.prepare("stuck", new byte[0]);
    Task<?> writer = blockedWrite(younger, "a");
    older.table(ACCOUNTS).get("a");
    stuck.commit();
    await()
        .atMost(Duration.ofMinutes(1))
        .until(
            () -> {
              Thread.currentThread().interrupt(); // So that a read which would queue fails at once.
              Throwable refusal =
                  catchThrowable(() -> store.run(tx -> tx.table(ACCOUNTS).get("a")));
              return Thread.interrupted() && refusal instanceof WaitInterruptedException;
            });
    older.commit();
    assertThat(writer.failure()).isNull();
  }

  @Test
  void aRequestIsServedWhenAnotherThreadOfItsTransactionMakesItAnUpgrade() {
    write(older, "a");
    Task.run(() -> drain(store.begin().table(ACCOUNTS).scan())).blocked();
    Task<?> queued = blockedWrite(younger, "b");
    younger.table(ACCOUNTS).get("b");
    assertThat(queued.failure()).isNull();
  }

  @Test
  void aRollbackFromAnotherThreadWakesTheWaiterAndEndsItsCursors() {
    write(older, "a");
    Cursor<String, Long> cursor = younger.table(ACCOUNTS).scan(Range.atLeast("b"));
    Task<?> waiter = blockedWrite(younger.begin(), "a");
    younger.rollback();
    assertThat(waiter.failure())
        .isInstanceOf(InvalidStateException.class)
        .hasMessageContaining("rolled back");
    assertThatThrownBy(cursor::next).hasMessageContaining("rolled back");
  }

  @Test
  void anInterruptEndsAWaitAndKeepsTheFlagAndTheTransaction() {
    write(older, "a");
    Task<Boolean> waiter =
        Task.call(
                () -> {
                  assertThatThrownBy(() -> write(younger, "a"))
                      .isInstanceOf(WaitInterruptedException.class);
                  write(younger, "b");
                  younger.commit(Durability.FORCED);
                  return Thread.interrupted();
                })
            .blocked();
    waiter.interrupt();
    assertThat(waiter.result()).isTrue();
    assertThat(accounts(store)).containsOnlyKeys("b", "z");
  }

  @Test
  void closingTheStoreWakesWaiters() {
    prepare(store, "stuck", "a", 1);
    Task<?> waiter = blockedWrite(older, "a");
    fixture.close();
    assertThat(waiter.failure()).isInstanceOf(StoreClosedException.class);
  }

  @Test
  void aTransactionThatRunsOutOfTimeIsRolledBackEvenWhileItWaits() {
    write(older, "a");
    Transaction timed = store.begin(Duration.ofMillis(50));
    assertThatThrownBy(() -> write(timed, "a"))
        .isInstanceOf(TransactionTimeoutException.class)
        .hasMessageContaining("50 ms");
    assertThat(timed.state()).isEqualTo(Transaction.State.TIMED_OUT);
  }

  @Test
  void runRetriesVictimsUntilEveryTransferIsDone() {
    IntStream.range(0, 4).forEach(account -> put(store, "account" + account, 0));
    Task.inParallel(
        8,
        thread -> {
          Random random = new Random(thread);
          for (int i = 0; i < 300; i++) {
            String from = "account" + random.nextInt(4);
            String to = "account" + random.nextInt(4);
            store.run(
                tx -> {
                  add(tx, from, -5);
                  try (Transaction child = tx.begin()) {
                    add(child, to, 5);
                    child.commit();
                  }
                  add(tx, "z", 1);
                });
          }
        });
    assertThat(accounts(store)).containsEntry("z", 2400L);
    assertThat(accounts(store).values().stream().mapToLong(balance -> balance).sum())
        .isEqualTo(2400);
  }

  private static void add(Transaction tx, String account, long amount) {
    tx.table(ACCOUNTS).put(account, tx.table(ACCOUNTS).get(account) + amount);
  }

  private static void write(Transaction tx, String key) {
    tx.table(ACCOUNTS).put(key, 1L);
  }

  private static Task<?> blockedWrite(Transaction tx, String key) {
    return Task.run(() -> write(tx, key)).blocked();
  }
}
