package dev.troth;

import static dev.troth.testing.Tables.accounts;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.troth.testing.QuietLog;
import dev.troth.testing.StoreFixture;
import dev.troth.testing.Tables;
import dev.troth.testing.WatchedDisk;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.RegisterExtension;

@ExtendWith(QuietLog.class)
class AfterCommitTest {
  @RegisterExtension final StoreFixture fixture = new StoreFixture();

  private final BlockingQueue<String> delivered = new LinkedBlockingQueue<>();
  private final ActionHandler collector =
      (id, payload) -> delivered.add(new String(payload, UTF_8));

  @Test
  void onlyWhatTheTopLevelCommitsIsDeliveredAndInOrder() throws InterruptedException {
    Store store = fixture.store();
    store.handle("mail", collector);
    record(store.begin(), "rolled back").rollback();
    Transaction tx = record(store.begin(), "first");
    record(tx.begin(), "from a child that rolled back").rollback();
    record(tx.begin(), "second").commit();
    Savepoint savepoint = tx.savepoint();
    record(tx, "undone");
    savepoint.rollback();
    record(store.begin(), "overtaking").commit();
    expect("overtaking");
    assertThat(record(tx, "third").commitIfReadOnly()).isFalse();
    tx.commit();
    expect("first", "second", "third");
    assertThat(store.snapshot().tables()).isEmpty();
  }

  @Test
  void anActionWaitsThroughDoubtCrashesAndTheAbsenceOfItsHandler() throws InterruptedException {
    record(fixture.store().begin(), "kept").prepare("kept", new byte[0]);
    record(fixture.store().begin(), "dropped").prepare("dropped", new byte[0]);
    Store store = fixture.crashAndReopen();
    assertThat(store.pendingActions()).isEmpty();
    store.prepared("dropped").orElseThrow().rollback();
    store.prepared("kept").orElseThrow().commit();
    assertThat(fixture.crashAndReopen().pendingActions())
        .singleElement()
        .returns("mail", PendingAction::handler)
        .returns(false, PendingAction::hasHandler);
    fixture.reopen().handle("mail", collector);
    expect("kept");
    assertThat(fixture.crashAndReopen().pendingActions()).isEmpty();
  }

  @Test
  void oneThatWasUnderWayInACrashComesAgainWithTheSameId() throws InterruptedException {
    BlockingQueue<Long> ids = new LinkedBlockingQueue<>();
    fixture
        .store()
        .handle(
            "mail",
            (id, payload) -> {
              ids.add(id);
              Thread.sleep(Long.MAX_VALUE);
            });
    record(fixture.store().begin(), "").commit();
    long first = ids.take();
    fixture.crashAndReopen().handle("mail", (id, payload) -> ids.add(id));
    assertThat(ids.take()).isEqualTo(first);
    expect();
    record(fixture.store().begin(), "").commit();
    assertThat(ids.take()).isGreaterThan(first);
  }

  @Test
  void aSoftCommitIsForcedBeforeItsActionRuns() throws InterruptedException {
    Store store = fixture.withoutThreads().store();
    AtomicInteger forces = fixture.disk().count(WatchedDisk.Operation.FORCE);
    record(store.begin(), "").commit(Durability.SOFT);
    assertThat(forces).hasValue(0);
    store.handle("mail", (id, payload) -> delivered.add("forces: " + forces));
    expect("forces: 1");
  }

  @Test
  void aFailingHandlerIsRetriedIsVisibleAndHoldsUpOnlyItsOwnName() throws InterruptedException {
    Store store = fixture.store();
    AtomicBoolean down = new AtomicBoolean(true);
    store.handle(
        "mail",
        (id, payload) -> {
          if (down.get()) {
            throw new IOException("no route");
          }
          collector.handle(id, payload);
        });
    store.handle("other", collector);
    record(record(record(store.begin(), "poison"), "a"), "b").commit();
    await().until(() -> store.pendingActions().get(0).failures() >= 2);
    PendingAction stuck = store.pendingActions().get(0);
    assertThat(stuck.payload()).asString(UTF_8).isEqualTo("poison");
    assertThat(stuck.waitingBehind()).isEqualTo(2);
    assertThat(stuck.lastFailure().orElseThrow()).hasMessage("no route");
    assertThat(stuck.committedAt()).isBetween(Instant.now().minusSeconds(600), Instant.now());
    store.run(tx -> tx.afterCommit("other", "passing".getBytes(UTF_8)));
    assertThat(delivered.take()).isEqualTo("passing");
    stuck.discard();
    await()
        .until(
            () ->
                store.pendingActions().get(0).id() > stuck.id()
                    && store.pendingActions().get(0).failures() > 0);
    down.set(false);
    expect("a", "b");
  }

  @Test
  void aHandlerMayUseAndEvenCloseTheStore() throws InterruptedException {
    Store store = fixture.store();
    store.handle(
        "mail",
        (id, payload) -> {
          Tables.put(store, "sent", id);
          store.close();
          delivered.add("closed");
        });
    record(store.begin(), "").commit();
    assertThat(delivered.take()).isEqualTo("closed");
    assertThat(accounts(fixture.reopen())).containsKey("sent");
  }

  @Test
  void aNameHasOneHandlerWhoseThreadEndsWithItsRegistrationOrTheStore() {
    Store store = fixture.store();
    ActionHandler.Registration first = store.handle("mail", collector);
    assertThatThrownBy(() -> store.handle("mail", collector))
        .hasMessageContaining("already registered");
    assertThat(handlerThreads(store)).isOne();
    first.close();
    assertThat(handlerThreads(store)).isZero();
    store.handle("mail", collector);
    first.close();
    assertThat(handlerThreads(store)).isOne();
    fixture.close();
    assertThat(handlerThreads(store)).isZero();
  }

  @Test
  void limitsAreRefusedAndManyActionsSpill() throws InterruptedException {
    Store store = fixture.reopen(StoreFixture.tiny());
    String[] texts =
        IntStream.range(0, 500).mapToObj(i -> i + "-".repeat(i * 20)).toArray(String[]::new);
    store.run(
        tx -> {
          assertThatThrownBy(() -> tx.afterCommit("", new byte[0]))
              .hasMessageContaining("must not be empty");
          assertThatThrownBy(() -> tx.afterCommit("mail", new byte[(1 << 20) + 1]))
              .hasMessageContaining("limit");
          Arrays.stream(texts).forEach(text -> record(tx, text));
        });
    store.handle("mail", collector);
    expect(texts);
  }

  private static long handlerThreads(Store store) {
    String name = "troth-" + store.id().toString().substring(0, 8) + "-handler-mail";
    return Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> thread.getName().equals(name))
        .count();
  }

  private static Transaction record(Transaction tx, String text) {
    tx.afterCommit("mail", text.getBytes(UTF_8));
    return tx;
  }

  /** Waits until all is delivered, and compares it. */
  private void expect(String... texts) {
    await().atMost(Duration.ofMinutes(1)).until(() -> fixture.store().pendingActions().isEmpty());
    assertThat(delivered).containsExactly(texts);
    delivered.clear();
  }
}
