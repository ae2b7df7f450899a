package dev.troth.xa;

import static dev.troth.testing.Tables.ACCOUNTS;
import static dev.troth.testing.Tables.accounts;
import static dev.troth.testing.Tables.prepare;
import static dev.troth.testing.Tables.put;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.awaitility.Awaitility.await;

import dev.troth.Store;
import dev.troth.StoreClosedException;
import dev.troth.TrothException;
import dev.troth.testing.Task;
import dev.troth.testing.WatchedDisk.Operation;
import jakarta.transaction.RollbackException;
import jakarta.transaction.Synchronization;
import jakarta.transaction.SystemException;
import jakarta.transaction.TransactionManager;
import jakarta.transaction.UserTransaction;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.transaction.xa.XAResource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CoordinatorTest extends CoordinatorTestBase {
  @Test
  void sessionsEnlistThemselvesAndCommitOrRollBackTogether() throws Exception {
    UserTransaction transaction = coordinator.userTransaction();
    beginAndWrite("kept");
    transaction.commit();
    beginAndWrite("dropped");
    transaction.rollback();
    assertBothHold("kept");
    assertThatThrownBy(() -> here.put("outside", 1L)).hasMessageContaining("needs a transaction");
    assertThat(here.get("kept")).isEqualTo(1);
    assertThat(coordinator.recover()).isTrue();
  }

  @Test
  void oneSessionFollowsEachThreadAndSuspension() throws Exception {
    beginAndWrite("outer");
    jakarta.transaction.Transaction outer = manager.suspend();
    Task.inParallel(
        4,
        thread ->
            Task.run(
                    () -> {
                      beginAndWrite("inner" + thread);
                      manager.commit();
                    })
                .result());
    manager.resume(outer);
    assertThat(here.get("outer")).isEqualTo(1);
    manager.rollback();
    assertBothHold("inner0", "inner1", "inner2", "inner3");
  }

  @Test
  void aTimeoutEndsALockWaitAndNothingIsWrittenAfterIt() throws Exception {
    prepare(first.store(), "holder", "locked", 1);
    manager.setTransactionTimeout(1);
    manager.begin();
    manager.setTransactionTimeout(0);
    assertThatThrownBy(() -> here.put("locked", 2L)).isInstanceOf(TrothException.class);
    assertThatThrownBy(() -> here.put("late", 1L)).isInstanceOf(TrothException.class);
    assertThatThrownBy(manager::commit).isInstanceOf(RollbackException.class);
    assertBothHold();
  }

  @Test
  void aPrepareOfUnknownOutcomeIsRolledBackWhenTheStoreReturns() throws Exception {
    beginAndWrite("a");
    second.disk().fail(Operation.FORCE, ".log");
    assertThat(catchThrowable(manager::commit)).isInstanceOf(RollbackException.class);
    assertThat(second.crashAndReopen().prepared()).hasSize(1);
    coordinator.session(second.store()).close();
    assertBothHold();
    assertThat(coordinator.recover()).isTrue();
  }

  @Test
  void aDecisionWaitsAcrossARestartForAStoreThatIsAway() throws Exception {
    commitWhileTheSecondStoreFails();
    assertThat(coordinator.recover()).isFalse();
    coordinator.close();
    second.kill();
    try (Store stranger = Store.inMemory();
        Coordinator without = Coordinator.start(directory, first.store(), stranger)) {
      assertThat(without.recover()).isFalse();
    }
    start();
    assertBothHold("a");
    assertThat(coordinator.recover()).isTrue();
  }

  @Test
  void aResourceThatCannotBeReachedIsRetriedInTheBackground() throws Exception {
    coordinator.close();
    AtomicReference<XAResource> reachable = new AtomicReference<>();
    AtomicInteger open = new AtomicInteger();
    RecoverySource source =
        () -> {
          XAResource resource = requireNonNull(reachable.get(), "it is down");
          open.incrementAndGet();
          return new RecoverySource.Link(resource, open::decrementAndGet);
        };
    coordinator =
        Coordinator.builder(directory)
            .resource("remote", source)
            .recoveryInterval(Duration.ofMillis(20))
            .start();
    manager = coordinator.transactionManager();
    here = coordinator.session(first.store()).table(ACCOUNTS);
    XaSession remote = XaStore.of(second.store()).session();
    manager.begin();
    here.put("a", 1L);
    coordinator.enlist("remote", remote.xaResource());
    remote.table(ACCOUNTS).put("a", 1L);
    failAfterThePrepare();
    manager.commit();

    reachable.set(XaStore.of(second.crashAndReopen()).session().xaResource());
    await().atMost(Duration.ofMinutes(1)).until(() -> second.store().prepared().isEmpty());
    assertBothHold("a");
    coordinator.close();
    assertThat(open).hasValue(0);
  }

  @Test
  void anotherCoordinatorsBranchesAreLeftAlone(@TempDir Path other) throws Exception {
    commitWhileTheSecondStoreFails();
    coordinator.close();
    Coordinator.start(other, second.crashAndReopen()).close();
    assertThat(second.store().prepared()).hasSize(1);
  }

  @Test
  void recoveryLeavesATransactionInFlightAloneAndCloseWaitsForIt() throws Exception {
    Semaphore disk = new Semaphore(0);
    Task<?> committing = commitStuckInTheSecondPrepare(disk);
    for (int round = 0; round < 3; round++) {
      coordinator.recover();
    }
    assertThat(first.store().prepared()).hasSize(1);
    Task<?> closing = Task.run(coordinator::close).waitingIn("GuardedManager");
    disk.release(Integer.MAX_VALUE);
    assertThat(committing.failure()).isNull();
    closing.result();
    assertBothHold("a");
  }

  @Test
  void closeRollsBackActiveWorkAndLeavesNoThread() throws Exception {
    beginAndWrite("a");
    assertThat(coordinatorThreads()).isNotEmpty();
    coordinator.close();
    assertThatThrownBy(manager::commit).isInstanceOf(RollbackException.class);
    assertThatThrownBy(manager::begin).isInstanceOf(SystemException.class);
    assertThat(coordinatorThreads()).isEmpty();
    put(first.store(), "a", 2);
    assertThat(accounts(second.store())).isEmpty();
  }

  @Test
  void misuseIsRefusedWithTheReason(@TempDir Path other) throws Exception {
    XAResource resource = XaStore.of(second.store()).session().xaResource();
    assertThatThrownBy(() -> Coordinator.start(other))
        .hasMessageContaining("already has a coordinator");
    assertThatThrownBy(() -> coordinator.enlist("typo", resource))
        .hasMessageContaining("No resource is registered as \"typo\"");
    assertThatThrownBy(
            () -> Coordinator.builder(other).resource("a", () -> null).resource("a", () -> null))
        .hasMessageContaining("taken");
    assertThat(other).isEmptyDirectory();
    manager.begin();
    second.close();
    assertThatThrownBy(() -> there.put("a", 1L))
        .hasMessageContaining("refused to join")
        .hasRootCauseInstanceOf(StoreClosedException.class);
    assertThatThrownBy(manager::commit).isInstanceOf(RollbackException.class);
  }

  private Task<?> commitStuckInTheSecondPrepare(Semaphore disk) {
    second
        .disk()
        .watch(
            (operation, file) -> {
              if (operation == Operation.FORCE) {
                disk.acquireUninterruptibly();
              }
            });
    return Task.run(
            () -> {
              beginAndWrite("a");
              manager.commit();
            })
        .waitingIn("WatchedDisk$1");
  }

  private List<String> coordinatorThreads() {
    String stores =
        Stream.of(first, second)
            .map(f -> f.store().id().toString().substring(0, 8))
            .collect(Collectors.joining("|"));
    return Thread.getAllStackTraces().keySet().stream()
        .map(Thread::getName)
        .filter(name -> name.matches("troth-(?!" + stores + ").*|.*(Reaper|Recovery|Expired).*"))
        .toList();
  }

  @Test
  void aTransactionThatCloseRolledBackDoesNotBlockTheNextCoordinator() throws Exception {
    beginAndWrite("dropped");
    TransactionManager old = manager;
    coordinator.close();
    start();

    beginAndWrite("kept");
    assertThatThrownBy(old::commit).hasMessageContaining("no transaction of it");
    manager.commit();

    assertBothHold("kept");
  }

  @Test
  void aDelistedSessionEnlistsAgain() throws Exception {
    beginAndWrite("a");
    manager
        .getTransaction()
        .delistResource(coordinator.session(first.store()).xaResource(), XAResource.TMSUCCESS);
    here.put("b", 1L);
    there.put("b", 1L);
    manager.commit();

    assertBothHold("a", "b");
  }

  @Test
  void aSynchronizationCanReadAfterCompletion() throws Exception {
    put(second.store(), "a", 7);
    List<Long> seen = new ArrayList<>();
    manager.begin();
    coordinator
        .synchronizationRegistry()
        .registerInterposedSynchronization(
            new Synchronization() {
              @Override
              public void beforeCompletion() {}

              @Override
              public void afterCompletion(int status) {
                seen.add(there.get("a"));
              }
            });
    manager.commit();

    assertThat(seen).containsExactly(7L);
  }
}
