package dev.troth;

import static dev.troth.testing.Tables.ACCOUNTS;
import static dev.troth.testing.Tables.BLOBS;
import static dev.troth.testing.Tables.accounts;
import static dev.troth.testing.Tables.prepare;
import static dev.troth.testing.Tables.put;
import static java.util.Map.entry;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.troth.testing.Folders;
import dev.troth.testing.StoreFixture;
import dev.troth.testing.Tables;
import dev.troth.testing.Task;
import dev.troth.testing.WatchedDisk.Operation;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class CommitPathTest {
  @RegisterExtension
  final StoreFixture fixture =
      new StoreFixture(StoreOptions.builder().lockTimeout(Duration.ofDays(1))).withoutThreads();

  private final Store store = fixture.store();

  @Test
  void aCommitCostsOneForceTwoPhasesTwoAndTheRestNone() {
    AtomicInteger forces = fixture.disk().count(Operation.FORCE);
    put(store, "a", 1);
    assertThat(forces.getAndSet(0)).isEqualTo(1);
    prepare(store, "id", "a", 2).commit();
    assertThat(forces.getAndSet(0)).isEqualTo(2);
    store.run(tx -> tx.table(ACCOUNTS).get("a"));
    store.run(
        tx -> {
          tx.table(ACCOUNTS).put("a", 3L);
          tx.commit(Durability.SOFT);
        });
    assertThat(forces).hasValue(0);
    assertThat(accounts(fixture.crashAndReopen())).containsEntry("a", 3L);
  }

  @Test
  void preparesAndOutcomesAreForcedInASoftStoreToo() {
    Store soft = fixture.reopen(StoreOptions.builder().durability(Durability.SOFT));
    AtomicInteger forces = fixture.disk().count(Operation.FORCE);
    put(soft, "a", 1);
    assertThat(forces).hasValue(0);
    prepare(soft, "id", "a", 2).rollback();
    prepare(soft, "id", "a", 2).force(Outcome.COMMIT).forget();
    assertThat(forces).hasValue(5);
  }

  @Test
  void commitsThatArriveDuringAForceShareTheNextAndIgnoreInterrupts() {
    Semaphore disk = new Semaphore(0);
    AtomicInteger forces = new AtomicInteger();
    fixture
        .disk()
        .watch(
            (operation, file) -> {
              if (operation == Operation.FORCE && forces.incrementAndGet() == 1) {
                disk.acquireUninterruptibly();
              }
            });
    Task<?> leader = Task.run(() -> put(store, "leader", 1)).waitingIn("WatchedDisk$1");
    List<Task<Boolean>> group =
        IntStream.range(0, 8)
            .mapToObj(
                i ->
                    Task.call(
                            () -> {
                              put(store, "follower" + i, 1);
                              return Thread.interrupted();
                            })
                        .waitingIn("Appender"))
            .toList();
    group.forEach(Task::interrupt);
    assertThat(accounts(store)).as("what is visible before the force").isEmpty();
    disk.release();
    leader.result();
    assertThat(group).map(Task::result).containsOnly(true);
    assertThat(forces).hasValue(2);
    assertThat(accounts(store)).hasSize(9);
  }

  @Test
  void writersGoOnDuringACheckpointThatHoldsNoneOfTheirLaterWork() {
    PreparedTransaction early = prepare(store, "early", "a", 1);
    put(store, "b", 1);
    Semaphore disk = new Semaphore(0);
    fixture
        .disk()
        .watch(
            (operation, file) -> {
              if (operation == Operation.WRITE && file.endsWith(".data")) {
                disk.acquireUninterruptibly();
              }
            });
    Task<?> checkpoint = Task.run(fixture::checkpoint).waitingIn("WatchedDisk$1");
    early.commit();
    put(store, "b", 2);
    disk.release(Integer.MAX_VALUE);
    checkpoint.result();
    assertThat(accounts(fixture.crashAndReopen())).containsExactly(entry("a", 1L), entry("b", 2L));
    assertThat(fixture.store().prepared()).isEmpty();
  }

  @ParameterizedTest
  @EnumSource(names = {"WRITE", "FORCE"})
  void aFailedLogStopsTheStoreForGood(Operation failing) {
    put(store, "acknowledged", 1);
    prepare(store, "stuck", "locked", 1);
    Task<?> waiter = Task.run(() -> put(store, "locked", 2)).blocked();
    Transaction bystander = store.begin();
    bystander.table(ACCOUNTS).put("bystander", 1L);
    fixture.disk().fail(failing, ".log");

    assertThatThrownBy(() -> put(store, "unknown", 1))
        .isInstanceOf(OutcomeUnknownException.class)
        .hasMessageContainingAll(".log", "injected failure");
    AtomicInteger later = new AtomicInteger();
    fixture.disk().watch((operation, file) -> later.incrementAndGet());
    assertThat(waiter.failure()).isInstanceOf(StoreFailedException.class);
    assertThatThrownBy(bystander::commit).isInstanceOf(StoreFailedException.class);
    assertThatThrownBy(store::snapshot).isInstanceOf(StoreFailedException.class);
    assertThatThrownBy(store::prepared).isInstanceOf(StoreFailedException.class);
    fixture.close();
    assertThat(later).as("operations after the failure").hasValue(0);

    assertThat(accounts(fixture.store()))
        .containsKey("acknowledged")
        .doesNotContainKeys("bystander", "locked");
    assertThat(accounts(fixture.store()).containsKey("unknown"))
        .isEqualTo(failing == Operation.FORCE);
    assertThat(fixture.store().prepared()).hasSize(1);
  }

  @Test
  void aFailedCheckpointStopsTheStoreAndLosesNothing() {
    put(store, "a", 1);
    fixture.disk().fail(Operation.FORCE, ".data");
    assertThatThrownBy(fixture::checkpoint).isInstanceOf(StoreFailedException.class);
    assertThatThrownBy(() -> put(store, "b", 1)).isInstanceOf(StoreFailedException.class);
    assertThat(accounts(fixture.crashAndReopen())).containsOnlyKeys("a");
  }

  @Test
  void aCheckpointThatRunsOutOfHeapIsFinishedLater() {
    store.run(
        tx -> IntStream.range(0, 20).forEach(key -> tx.table(BLOBS).put(key, new byte[4000])));
    AtomicInteger writes = new AtomicInteger();
    fixture
        .disk()
        .watch(
            (operation, file) -> {
              if (operation == Operation.WRITE
                  && file.endsWith(".data")
                  && writes.incrementAndGet() == 10) {
                throw new OutOfMemoryError("injected");
              }
            });
    assertThatThrownBy(fixture::checkpoint).isInstanceOf(OutOfMemoryError.class);
    store.run(
        tx ->
            IntStream.range(0, 20)
                .forEach(key -> tx.table(BLOBS).put(key, Tables.noise(key, 4000))));
    fixture.engine().maintain();
    assertThat(writes).hasValueGreaterThan(20);
    assertThat(store.check().problems()).isEmpty();
    assertThat(Tables.drain(fixture.crashAndReopen().snapshot().table(BLOBS).scan()))
        .hasSize(20)
        .allSatisfy((key, value) -> assertThat(value).isEqualTo(Tables.noise(key, 4000)));
  }

  @Test
  void aCommitBearsTheTimeOfItsLoggingAndNotOfItsCall() throws InterruptedException {
    Semaphore disk = new Semaphore(0);
    fixture
        .disk()
        .watch(
            (operation, file) -> {
              if (operation == Operation.FORCE) {
                disk.acquireUninterruptibly();
              }
            });
    Task.run(() -> put(store, "leader", 1)).waitingIn("WatchedDisk$1");
    Task<?> queued =
        Task.run(() -> store.run(tx -> tx.afterCommit("h", new byte[0]))).waitingIn("Appender");
    Instant whileQueued = Instant.now();
    Thread.sleep(2);
    disk.release(Integer.MAX_VALUE);
    queued.result();
    assertThat(store.pendingActions().get(0).committedAt()).isAfter(whileQueued);
  }

  @Test
  void aFailedReadFailsOnlyThatCall() {
    put(store, "a", 1);
    // Open reads the root of the first table.
    store.run(tx -> tx.table(TableSpec.tree("a", Codec.INT, Codec.INT)).put(1, 1));
    Store cold = fixture.reopen();
    fixture.disk().fail(Operation.READ, ".data");
    assertThatThrownBy(() -> accounts(cold))
        .isInstanceOf(StorageException.class)
        .hasMessageContaining("troth.data");
    fixture.disk().heal();
    assertThat(accounts(cold)).containsOnlyKeys("a");
  }

  @ParameterizedTest
  @EnumSource
  void dataAndLogLevelOffUnderOverwrites(Durability durability) {
    Store small =
        fixture.reopen(StoreFixture.tiny().checkpointBytes(64 << 10).durability(durability));
    Random random = new Random(1);
    for (int i = 0; i < 2000; i++) {
      small.run(
          tx -> random.ints(20, 0, 1000).forEach(key -> tx.table(BLOBS).put(key, new byte[100])));
    }
    assertThat(Folders.bytes(fixture.directory(), ".data")).isLessThan(700_000);
    assertThat(Folders.bytes(fixture.directory(), ".log")).isLessThan(200_000);
  }
}
