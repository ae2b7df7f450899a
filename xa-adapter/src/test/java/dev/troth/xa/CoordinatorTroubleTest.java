package dev.troth.xa;

import static dev.troth.testing.Tables.ACCOUNTS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.troth.ForcedOutcome;
import dev.troth.Outcome;
import dev.troth.Store;
import dev.troth.testing.Folders;
import dev.troth.testing.Task;
import dev.troth.testing.WatchedDisk;
import jakarta.transaction.HeuristicMixedException;
import jakarta.transaction.RollbackException;
import java.io.IOException;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import javax.transaction.xa.XAException;
import javax.transaction.xa.XAResource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** The coordinator among resources that misbehave, and operators who step in. */
class CoordinatorTroubleTest extends CoordinatorTestBase {
  private interface Fault {
    void before(String call) throws Throwable;
  }

  @Test
  void aCopyOfAnOpenStoreIsRefused(@TempDir Path copy) {
    Folders.contents(first.directory())
        .keySet()
        .forEach(file -> Folders.write(copy.resolve(file.getFileName()), Folders.read(file)));

    try (Store twin = Store.open(copy)) {
      assertThatThrownBy(() -> coordinator.session(twin))
          .hasMessageContaining("Two open stores have the id");
    }
  }

  @Test
  void closingOneHandleLeavesAStoreWithinReach(@TempDir Path path) {
    try (Store kept = Store.open(path)) {
      coordinator.session(kept).close();
      try (Store another = Store.open(path)) {
        coordinator.session(another).close();
      }

      assertThat(coordinator.recover()).isTrue();
    }
    assertThat(coordinator.recover()).isFalse();
  }

  static Stream<Throwable> undefinedFailures() {
    return Stream.of(
        new XAException("code 0"), new NullPointerException(), new NoClassDefFoundError());
  }

  @ParameterizedTest
  @MethodSource("undefinedFailures")
  void aOnePhaseCommitThatFailsInAnyWayIsNotASuccess(Throwable failure) throws Exception {
    restartWith(
        () -> new RecoverySource.Link(XaStore.of(second.store()).session().xaResource(), () -> {}));
    manager.begin();
    coordinator.enlist(
        "remote", faulty(XaStore.of(second.store()).session(), failing("commit", failure)));

    assertThatThrownBy(manager::commit).isInstanceOf(HeuristicMixedException.class);

    assertThat(coordinator.unsettled()).hasSize(1);
    coordinator.discard(coordinator.unsettled().get(0));
    assertThat(coordinator.recover()).isTrue();
  }

  @Test
  void aLinkIsNeverUsedAfterItsRound() throws Exception {
    AtomicBoolean down = new AtomicBoolean();
    restartWith(
        () -> {
          if (down.get()) {
            throw new IOException("it is down");
          }
          AtomicBoolean closed = new AtomicBoolean();
          Fault whenClosed =
              call -> {
                if (closed.get() && call.equals("commit")) {
                  throw new XAException(XAException.XAER_NOTA);
                }
              };
          return new RecoverySource.Link(
              faulty(XaStore.of(second.store()).session(), whenClosed), () -> closed.set(true));
        });
    XaSession remote = XaStore.of(second.store()).session();
    manager.begin();
    here.put("a", 1L);
    coordinator.enlist(
        "remote",
        faulty(
            remote,
            call -> {
              if (call.equals("commit")) {
                Task.call(coordinator::recover).result();
                down.set(true);
                throw new XAException(XAException.XAER_RMFAIL);
              }
            }));
    remote.table(ACCOUNTS).put("a", 1L);
    manager.commit();

    assertThat(coordinator.recover()).isFalse();
    String transaction = coordinator.unsettled().get(0);
    assertThat(second.store().prepared().get(0).id()).startsWith(transaction + ":");
    assertThatThrownBy(() -> coordinator.discard(transaction))
        .hasMessageContaining("Cannot reach \"remote\"");
    down.set(false);

    assertThat(coordinator.recover()).isTrue();
    assertBothHold("a");
  }

  @ParameterizedTest
  @CsvSource({"end, false", "end, true", "prepare, true"})
  void anErrorFromAnUnnamedResourceStrandsNoLock(String call, boolean commit) throws Exception {
    XaSession other = XaStore.of(second.store()).session();
    manager.begin();
    if (commit) {
      here.put("a", 1L);
    }
    manager
        .getTransaction()
        .enlistResource(faulty(other, failing(call, new NoClassDefFoundError())));
    here.put("a", 1L);

    assertThatThrownBy(commit ? manager::commit : manager::rollback)
        .isInstanceOf(NoClassDefFoundError.class);

    assertBothHold();
    beginAndWrite("a");
    manager.commit();
    assertBothHold("a");
  }

  @Test
  void anOperatorsRollbackOfADecidedBranchStaysUnsettledUntilItIsDiscarded() throws Exception {
    commitWhileTheSecondStoreFails();
    second.crashAndReopen().prepared().get(0).force(Outcome.ROLLBACK);
    coordinator.session(second.store()).close();

    assertThat(coordinator.recover()).isFalse();
    coordinator.discard(coordinator.unsettled().get(0));

    await().until(coordinator::recover);
    assertThat(second.store().forcedOutcomes()).isEmpty();
  }

  @Test
  void anOperatorsCommitOfARolledBackBranchStaysUntilItIsForgotten() throws Exception {
    beginAndWrite("a");
    second.disk().fail(WatchedDisk.Operation.FORCE, ".log");
    assertThatThrownBy(manager::commit).isInstanceOf(RollbackException.class);
    ForcedOutcome forced = second.crashAndReopen().prepared().get(0).force(Outcome.COMMIT);
    coordinator.session(second.store()).close();

    assertThat(coordinator.recover()).isFalse();
    assertThat(second.store().forcedOutcomes()).hasSize(1);

    forced.forget();
    assertThat(coordinator.recover()).isTrue();
  }

  private void restartWith(RecoverySource remote) {
    coordinator.close();
    coordinator = Coordinator.builder(directory).resource("remote", remote).start();
    manager = coordinator.transactionManager();
    here = coordinator.session(first.store()).table(ACCOUNTS);
  }

  private static Fault failing(String fatal, Throwable failure) {
    return call -> {
      if (call.equals(fatal)) {
        throw failure;
      }
    };
  }

  private static XAResource faulty(XaSession session, Fault fault) {
    return (XAResource)
        Proxy.newProxyInstance(
            XaSession.class.getClassLoader(),
            new Class<?>[] {XAResource.class},
            (proxy, method, arguments) -> {
              fault.before(method.getName());
              try {
                return method.getName().equals("equals")
                    ? proxy == arguments[0]
                    : method.invoke(session.xaResource(), arguments);
              } catch (InvocationTargetException e) {
                throw e.getCause();
              }
            });
  }
}
