package dev.troth.xa;

import static dev.troth.testing.Tables.accounts;
import static dev.troth.testing.Tables.put;
import static javax.transaction.xa.XAException.XAER_RMFAIL;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.troth.testing.Task;
import jakarta.transaction.RollbackException;
import jakarta.transaction.Status;
import jakarta.transaction.Transaction;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A resource manager whose connection is cut without a word, so that a call never returns. */
class SilentResourceTest extends MockTestBase {
  @BeforeEach
  void waitBriefly() {
    patience = Duration.ofMillis(100);
  }

  @ParameterizedTest
  @ValueSource(strings = {"connect", "recover", "commit", "close"})
  void recoveryGoesOnWithTheOthersAndLaterTriesANewLink(String call) throws Exception {
    MockManager third = new MockManager();
    Map<String, RecoverySource> both = Map.of("other", other, "third", third);
    start(both);
    other.fail("commit", XAER_RMFAIL);
    third.fail("commit", XAER_RMFAIL);
    beginAndWrite("a");
    coordinator.enlist("third", third.resource());
    manager.commit();
    coordinator.close();
    other.before(call, network::acquireUninterruptibly);

    start(both);

    await().until(() -> third.commits.get() == 1 && network.hasQueuedThreads());
    await().until(coordinator::recover);
    assertThat(other.commits).hasValue(1);
    coordinator.close();
    assertThat(network.hasQueuedThreads()).isTrue();
  }

  @Test
  void nothingIsDiscardedWhileItIsSilent() throws Exception {
    start();
    other.fail("commit", XAER_RMFAIL).before("commit", network::acquireUninterruptibly);
    beginAndWrite("a");
    manager.commit();

    assertThatThrownBy(() -> coordinator.discard(coordinator.unsettled().get(0)))
        .hasMessageContaining("has not answered");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void recoveryFinishesACommitThatIsStuck(boolean named) {
    interval = Duration.ofMillis(10);
    start();
    Task<?> committing = stuckIn("commit", named);

    await().until(() -> coordinator.unsettled().isEmpty());

    assertThat(accounts(fixture.store())).containsOnlyKeys("a");
    network.release();
    committing.result();
    await().until(coordinator::recover);
    assertThat(other.commits).hasValue(1);
  }

  @Test
  void theTimeoutFreesTheStoreFromAPrepareThatIsStuck() throws Exception {
    timeoutSeconds = 2;
    start();
    other.before("prepare", network::acquireUninterruptibly);
    Task<?> committing =
        Task.run(
            () -> {
              beginAndWrite("a", false, true);
              manager.commit();
            });

    await().until(() -> network.hasQueuedThreads() || committing.isDone());
    await().until(() -> fixture.store().prepared().isEmpty());

    network.release();
    assertThat(committing.failure()).isInstanceOf(RollbackException.class);
    assertThat(accounts(fixture.store())).isEmpty();
    assertThat(other.commits).hasValue(0);
  }

  @Test
  void aRollbackThatIsStuckHoldsUpNoOtherTimeout() throws Exception {
    start();
    other.before("rollback", network::acquireUninterruptibly);
    manager.setTransactionTimeout(1);
    manager.begin();
    manager.getTransaction().enlistResource(other.resource());
    manager.suspend();
    await().until(network::hasQueuedThreads);

    manager.begin();
    manager.setTransactionTimeout(0);
    Transaction next = manager.suspend();

    await().until(() -> next.getStatus() == Status.STATUS_ROLLEDBACK);
  }

  @ParameterizedTest
  @ValueSource(strings = {"end", "prepare", "commit"})
  void closeReturnsAndTheStuckTransactionStaysWhole(String call) {
    start();
    Task<?> committing = stuckIn(call, true);
    boolean decided = call.equals("commit");

    coordinator.close();

    assertThat(fixture.store().prepared()).isEmpty();
    put(fixture.store(), "b", 2);
    start();
    network.release();
    assertThat(committing.failure() instanceof RollbackException).isEqualTo(!decided);
    await().until(coordinator::recover);
    assertThat(accounts(fixture.store()).containsKey("a")).isEqualTo(decided);
    assertThat(other.commits).hasValue(decided ? 1 : 0);
    assertThat(other.inDoubt() + other.active()).isZero();
  }

  @Test
  void closeFreesTheStoreFromARollbackThatIsStuck() throws Exception {
    start();
    other.before("rollback", network::acquireUninterruptibly);
    beginAndWrite("a", true, false);

    coordinator.close();

    assertThat(fixture.store().management().getActiveTransactions()).isEmpty();
    assertThatThrownBy(manager::commit).isInstanceOf(RollbackException.class);
  }

  private Task<?> stuckIn(String call, boolean named) {
    other.before(call, network::acquireUninterruptibly);
    Task<?> committing =
        Task.run(
            () -> {
              beginAndWrite("a", true, named);
              manager.commit();
            });
    await().until(network::hasQueuedThreads);
    return committing;
  }
}
