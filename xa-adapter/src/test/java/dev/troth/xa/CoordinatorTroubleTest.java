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
import jakarta.transaction.Transaction;
import java.io.IOException;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import javax.transaction.xa.XAException;
import javax.transaction.xa.XAResource;
import javax.transaction.xa.Xid;
import org.jboss.tm.FirstResource;
import org.jboss.tm.LastResource;
import org.jboss.tm.XAResourceWrapper;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The coordinator among resources that misbehave, and operators who step in. */
class CoordinatorTroubleTest extends CoordinatorTestBase {
  private static final Xid FOREIGN = new TestXid("foreign", "1");

  private interface Fault {
    void before(String call) throws Throwable;
  }

  @Test
  void aCopyOfAnOpenStoreIsRefused(@TempDir Path copy) {
    Folders.copy(first.directory(), copy);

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
        new XAException("code 0"),
        new XAException(XAException.XAER_OUTSIDE),
        new XAException(XAException.XAER_DUPID),
        new XAException(XAException.XAER_ASYNC),
        new XAException(XAException.XA_NOMIGRATE),
        new NullPointerException(),
        new NoClassDefFoundError());
  }

  @ParameterizedTest
  @MethodSource("undefinedFailures")
  void aOnePhaseCommitThatFailsInAnyWayIsNotASuccess(Throwable failure) throws Exception {
    restartWithRemote(call -> {});
    manager.begin();
    coordinator.enlist(
        "remote", faulty(XaStore.of(second.store()).session(), failing("commit", failure)));

    assertThatThrownBy(manager::commit).isInstanceOf(HeuristicMixedException.class);

    assertThat(coordinator.unsettled()).hasSize(1);
    coordinator.discard(coordinator.unsettled().get(0));
    assertThat(coordinator.recover()).isTrue();
  }

  @ParameterizedTest
  @MethodSource("undefinedFailures")
  void aPooledResourcesFailedOnePhaseCommitIsNotASuccess(Throwable failure) throws Exception {
    manager.begin();
    here.get("a");
    manager
        .getTransaction()
        .enlistResource(faulty(XaStore.of(second.store()).session(), failing("commit", failure)));

    assertThatThrownBy(manager::commit).isInstanceOf(HeuristicMixedException.class);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aResourceWhoseEndFailsIsRolledBack(boolean twoPhase) throws Exception {
    XaSession remote = XaStore.of(second.store()).session();
    manager.begin();
    if (twoPhase) {
      here.put("a", 1L);
    }
    manager
        .getTransaction()
        .enlistResource(faulty(remote, failing("end", new IllegalStateException())));
    remote.table(ACCOUNTS).put("a", 1L);

    assertThatThrownBy(manager::commit).isInstanceOf(RollbackException.class);

    assertThat(second.store().management().getActiveTransactions()).isEmpty();
    assertBothHold();
  }

  @Test
  void aPoolsWrapperNamesItsBranchForRecovery() throws Exception {
    restartWithRemote(call -> {});
    XaSession remote = XaStore.of(second.store()).session();
    Fault answerIsLost =
        call -> {
          if (call.equals("commit")) {
            second.store().prepared().get(0).commit();
            throw new XAException(XAException.XAER_RMFAIL);
          }
        };
    manager.begin();
    here.put("a", 1L);
    manager.getTransaction().enlistResource(faulty(remote, answerIsLost, XAResourceWrapper.class));
    remote.table(ACCOUNTS).put("a", 1L);
    manager.commit();

    assertThat(coordinator.recover()).isTrue();
    assertBothHold("a");
  }

  @Test
  void aResourceThatListsItsBranchesInBatchesLosesNoDecision() throws Exception {
    restartWith(() -> new RecoverySource.Link(listingOneAtATime(), () -> {}));
    String[] keys = {"a", "b", "c"};
    for (String key : keys) {
      commitWithoutReachingTheRemote(key);
    }
    // Another coordinator's branch, which stays, comes first in every scan.
    XaSession foreign = XaStore.of(second.store()).session();
    foreign.xaResource().start(FOREIGN, XAResource.TMNOFLAGS);
    foreign.table(ACCOUNTS).put("foreign", 1L);
    foreign.xaResource().end(FOREIGN, XAResource.TMSUCCESS);
    foreign.xaResource().prepare(FOREIGN);

    coordinator.recover();
    foreign.xaResource().rollback(FOREIGN);

    assertThat(coordinator.recover()).isTrue();
    assertBothHold(keys);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aScanEndsThoughTheResourceRepeatsOrRefusesItsContinuation(boolean refuses) throws Exception {
    XAResource real = XaStore.of(second.store()).session().xaResource();
    XAResource scanless =
        proxy(
            (proxy, method, arguments) -> {
              if (!method.getName().equals("recover")) {
                return forward(real, proxy, method, arguments);
              }
              if (refuses && arguments[0].equals(XAResource.TMNOFLAGS)) {
                throw new XAException(XAException.XAER_INVAL);
              }
              return real.recover(XAResource.TMSTARTRSCAN);
            });
    restartWith(() -> new RecoverySource.Link(scanless, () -> {}));
    commitWithoutReachingTheRemote("a");

    assertThat(coordinator.recover()).isTrue();
    assertBothHold("a");
  }

  @ParameterizedTest
  @ValueSource(strings = {"recover", "commit"})
  void aDecisionIsNotDiscardedWhileAConnectedResourceFails(String fatal) throws Exception {
    AtomicBoolean down = new AtomicBoolean(true);
    restartWithRemote(
        call -> {
          if (down.get() && call.equals(fatal)) {
            throw new XAException(XAException.XAER_RMFAIL);
          }
        });
    commitWithoutReachingTheRemote("a");

    assertThatThrownBy(() -> coordinator.discard(coordinator.unsettled().get(0)))
        .hasMessageContaining("Cannot reach \"remote\"");

    down.set(false);
    assertThat(coordinator.recover()).isTrue();
    assertBothHold("a");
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
  @ValueSource(strings = {"end", "prepare"})
  void anErrorFromAnUnnamedResourceRollsBack(String call) throws Exception {
    XaSession other = XaStore.of(second.store()).session();
    manager.begin();
    here.put("a", 1L);
    manager
        .getTransaction()
        .enlistResource(faulty(other, failing(call, new NoClassDefFoundError())));

    assertThatThrownBy(manager::commit).isInstanceOf(RollbackException.class);

    assertBothHold();
  }

  @Test
  void anErrorInACommitThroughTheTransactionStrandsNoLock() throws Exception {
    XaSession other = XaStore.of(second.store()).session();
    manager.begin();
    here.put("a", 1L);
    Transaction transaction = manager.suspend();
    transaction.enlistResource(
        faulty(other, failing("prepare", new NoClassDefFoundError()), LastResource.class));

    assertThatThrownBy(transaction::commit).isInstanceOf(RollbackException.class);

    assertBothHold();
  }

  @Test
  void aRefusedRollbackDoesNotDisturbACommitUnderWay() throws Exception {
    XaSession other = XaStore.of(second.store()).session();
    manager.begin();
    here.put("a", 1L);
    Transaction transaction = manager.getTransaction();
    Fault rollBackMeanwhile =
        call -> {
          if (call.equals("prepare")) {
            assertThat(Task.run(transaction::rollback).failure())
                .isInstanceOf(IllegalStateException.class);
          }
        };
    transaction.enlistResource(faulty(other, rollBackMeanwhile));
    other.table(ACCOUNTS).put("a", 1L);
    manager.commit();

    assertBothHold("a");
  }

  @ParameterizedTest
  @CsvSource({"end, false", "end, true", "prepare, true"})
  void anErrorFromAnOrderedResourceStrandsNoLock(String call, boolean commit) throws Exception {
    Class<?> place = commit ? LastResource.class : FirstResource.class;
    XaSession other = XaStore.of(second.store()).session();
    manager.begin();
    if (commit) {
      here.put("a", 1L);
    }
    manager
        .getTransaction()
        .enlistResource(faulty(other, failing(call, new NoClassDefFoundError()), place));
    here.put("a", 1L);

    if (commit) {
      assertThatThrownBy(manager::commit).isInstanceOf(RollbackException.class);
    } else {
      manager.rollback();
    }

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
  void anOperatorsRollbackOfTheFirstBranchStaysUnsettledAfterACrashInTheCommit(
      @TempDir Path crashed) throws Exception {
    restartWithRemote(call -> {});
    XaSession remote = XaStore.of(second.store()).session();
    XaSession local = XaStore.of(first.store()).session();
    Fault keepTheLog =
        call -> {
          if (call.equals("commit")) {
            for (String part : List.of("lock", "decisions")) {
              Folders.copy(directory.resolve(part), Files.createDirectory(crashed.resolve(part)));
            }
          }
        };
    manager.begin();
    coordinator.enlist("remote", faulty(remote, failing("commit", unreachable())));
    coordinator.enlist("troth:" + first.store().id(), faulty(local, keepTheLog));
    remote.table(ACCOUNTS).put("a", 1L);
    local.table(ACCOUNTS).put("a", 1L);
    manager.commit();
    coordinator.close();
    second.store().prepared().get(0).force(Outcome.ROLLBACK);
    coordinator = Coordinator.start(crashed, first.store(), second.store());

    assertThat(coordinator.recover()).isFalse();
    coordinator.discard(coordinator.unsettled().get(0));

    await().until(coordinator::recover);
    assertThat(second.store().forcedOutcomes()).isEmpty();
  }

  @Test
  void anOperatorsCommitOfADecidedBranchIsForgottenWithoutAlarm() throws Exception {
    commitWhileTheSecondStoreFails();
    second.crashAndReopen().prepared().get(0).force(Outcome.COMMIT);
    coordinator.session(second.store()).close();

    assertThat(coordinator.recover()).isTrue();
    assertThat(second.store().forcedOutcomes()).isEmpty();
    assertBothHold("a");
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

  private void commitWithoutReachingTheRemote(String key) throws Exception {
    XaSession remote = XaStore.of(second.store()).session();
    manager.begin();
    here.put(key, 1L);
    coordinator.enlist("remote", faulty(remote, failing("commit", unreachable())));
    remote.table(ACCOUNTS).put(key, 1L);
    manager.commit();
  }

  /** The second store, with a scan that gives one branch for each call. */
  private XAResource listingOneAtATime() {
    XAResource real = XaStore.of(second.store()).session().xaResource();
    Deque<Xid> rest = new ArrayDeque<>();
    return proxy(
        (proxy, method, arguments) -> {
          if (!method.getName().equals("recover")) {
            return forward(real, proxy, method, arguments);
          }
          if (arguments[0].equals(XAResource.TMSTARTRSCAN)) {
            rest.clear();
            for (Xid xid : real.recover(XAResource.TMSTARTRSCAN)) {
              if (xid.getFormatId() == FOREIGN.getFormatId()) {
                rest.addFirst(xid);
              } else {
                rest.addLast(xid);
              }
            }
          }
          return rest.isEmpty() ? new Xid[0] : new Xid[] {rest.remove()};
        });
  }

  private void restartWithRemote(Fault fault) {
    restartWith(
        () ->
            new RecoverySource.Link(faulty(XaStore.of(second.store()).session(), fault), () -> {}));
  }

  private static XAException unreachable() {
    return new XAException(XAException.XAER_RMFAIL);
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

  /** As an {@code XAResourceWrapper}, it has the name "remote". */
  private static XAResource faulty(XaSession session, Fault fault, Class<?>... alsoImplements) {
    return proxy(
        (proxy, method, arguments) -> {
          fault.before(method.getName());
          return method.getName().equals("getJndiName")
              ? "remote"
              : forward(session.xaResource(), proxy, method, arguments);
        },
        alsoImplements);
  }

  private static XAResource proxy(InvocationHandler handler, Class<?>... alsoImplements) {
    Class<?>[] types = Arrays.copyOf(alsoImplements, alsoImplements.length + 1);
    types[alsoImplements.length] = XAResource.class;
    return (XAResource) Proxy.newProxyInstance(XaSession.class.getClassLoader(), types, handler);
  }

  private static Object forward(XAResource real, Object proxy, Method method, Object[] arguments)
      throws Throwable {
    try {
      return method.getName().equals("equals")
          ? proxy == arguments[0]
          : method.invoke(real, arguments);
    } catch (InvocationTargetException e) {
      throw e.getCause();
    }
  }
}
