package dev.troth.xa;

import static dev.troth.testing.Tables.ACCOUNTS;
import static dev.troth.testing.Tables.accounts;
import static dev.troth.testing.Tables.put;
import static java.util.Map.entry;
import static javax.transaction.xa.XAException.XAER_DUPID;
import static javax.transaction.xa.XAException.XAER_INVAL;
import static javax.transaction.xa.XAException.XAER_NOTA;
import static javax.transaction.xa.XAException.XAER_PROTO;
import static javax.transaction.xa.XAException.XAER_RMFAIL;
import static javax.transaction.xa.XAException.XA_HEURCOM;
import static javax.transaction.xa.XAException.XA_HEURRB;
import static javax.transaction.xa.XAException.XA_RBDEADLOCK;
import static javax.transaction.xa.XAException.XA_RBROLLBACK;
import static javax.transaction.xa.XAException.XA_RBTIMEOUT;
import static javax.transaction.xa.XAResource.TMENDRSCAN;
import static javax.transaction.xa.XAResource.TMFAIL;
import static javax.transaction.xa.XAResource.TMJOIN;
import static javax.transaction.xa.XAResource.TMNOFLAGS;
import static javax.transaction.xa.XAResource.TMRESUME;
import static javax.transaction.xa.XAResource.TMSTARTRSCAN;
import static javax.transaction.xa.XAResource.TMSUCCESS;
import static javax.transaction.xa.XAResource.TMSUSPEND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.troth.DeadlockException;
import dev.troth.Outcome;
import dev.troth.OutcomeUnknownException;
import dev.troth.Restore;
import dev.troth.Store;
import dev.troth.StoreOptions;
import dev.troth.Transaction;
import dev.troth.TransactionTimeoutException;
import dev.troth.TrothException;
import dev.troth.testing.Task;
import dev.troth.testing.WatchedDisk.Operation;
import java.nio.file.Path;
import java.util.Arrays;
import javax.transaction.xa.XAException;
import javax.transaction.xa.XAResource;
import javax.transaction.xa.Xid;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Which code each situation gets, and the state that it leaves. */
class ErrorCodeTest extends XaTestBase {

  enum Outage {
    CLOSED,
    FAILED,
    READ_ONLY
  }

  private void cause(Outage outage) {
    switch (outage) {
      case CLOSED -> fixture.close();
      case FAILED -> {
        fixture.disk().fail(Operation.WRITE, ".log");
        assertThatThrownBy(() -> put(store, "other", 1))
            .isInstanceOf(OutcomeUnknownException.class);
      }
      case READ_ONLY -> {
        fixture.reopen(StoreOptions.builder().readOnly(true));
        connect();
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void aSecondPhaseThatTheStoreCannotRecordLeavesTheBranchPrepared(Outage outage)
      throws XAException {
    writeAndPrepare(X, "a");
    cause(outage);
    assertCode(XAER_RMFAIL, () -> resource.commit(X, false))
        .cause()
        .isInstanceOf(TrothException.class);
    assertCode(XAER_RMFAIL, () -> resource.rollback(X));
    crash();
    assertThat(inDoubt()).hasSize(1);
  }

  @ParameterizedTest
  @EnumSource(names = {"WRITE", "FORCE"})
  void aSecondPhaseThatFailsOnDiskIsNeverCalledRolledBack(Operation failing) throws XAException {
    writeAndPrepare(X, "a");
    fixture.disk().fail(failing, ".log");
    assertCode(XAER_RMFAIL, () -> resource.commit(X, false));
    crash();
    assertThat(inDoubt().length + accounts(store).size()).isEqualTo(1);
  }

  @ParameterizedTest
  @EnumSource(names = {"WRITE", "FORCE"})
  void aPrepareThatMayBeOnDiskIsListedIfItSurvived(Operation failing) throws XAException {
    write(X, "a");
    fixture.disk().fail(failing, ".log");
    assertCode(XAER_RMFAIL, () -> resource.prepare(X)).hasRootCauseMessage("injected failure");
    assertCode(XAER_RMFAIL, () -> resource.rollback(X));
    crash();
    assertThat(inDoubt()).hasSize(failing == Operation.FORCE ? 1 : 0);
  }

  @ParameterizedTest
  @EnumSource(names = {"WRITE", "FORCE"})
  void aOnePhaseCommitWithAnUnknownOutcomeIsSettledByReopening(Operation failing)
      throws XAException {
    write(X, "a");
    fixture.disk().fail(failing, ".log");
    assertCode(XAER_RMFAIL, () -> resource.commit(X, true));
    crash();
    assertThat(accounts(store)).hasSize(failing == Operation.FORCE ? 1 : 0);
    assertThat(inDoubt()).isEmpty();
  }

  @Test
  void anErrorInsideACallLeavesAsAnXaException() throws XAException {
    write(X, "a");
    fixture
        .disk()
        .watch(
            (operation, file) -> {
              throw new OutOfMemoryError("injected");
            });
    assertCode(XAER_RMFAIL, () -> resource.commit(X, true))
        .hasRootCauseInstanceOf(OutOfMemoryError.class);
  }

  @ParameterizedTest
  @EnumSource(names = {"CLOSED", "FAILED"})
  void aFirstPhaseThatCertainlyWroteNothingIsRolledBack(Outage outage) throws XAException {
    write(X, "a");
    write(Y, "b");
    cause(outage);
    assertCode(XA_RBROLLBACK, () -> resource.prepare(X));
    assertCode(XA_RBROLLBACK, () -> resource.commit(Y, true));
    crash();
    assertThat(accounts(store)).isEmpty();
    assertThat(inDoubt()).isEmpty();
  }

  @Test
  void aBranchWithALiveChildIsRolledBackAndUnlockedWithNoFurtherCall() throws XAException {
    resource.start(X, TMNOFLAGS);
    session.begin().table(ACCOUNTS).put("a", 1L);
    resource.end(X, TMSUCCESS);
    assertCode(XA_RBROLLBACK, () -> resource.prepare(X)).hasMessageContaining("live child");
    put(store, "a", 2);
  }

  @Test
  void aDeadlockVictim() throws XAException {
    Transaction rival = store.begin();
    rival.table(ACCOUNTS).put("b", 2L);
    resource.start(X, TMNOFLAGS);
    table.put("a", 1L);
    Task<?> waiting = Task.run(() -> rival.table(ACCOUNTS).get("a")).blocked();
    assertThatThrownBy(() -> table.get("b")).isInstanceOf(DeadlockException.class);
    waiting.result();
    rival.rollback();
    assertDoomed(XA_RBDEADLOCK, TMSUCCESS);
  }

  @Test
  void aBranchThatTimedOut() throws XAException {
    writeAndPrepare(Y, "b");
    resource.setTransactionTimeout(1);
    resource.start(X, TMNOFLAGS);
    assertThatThrownBy(
            () -> {
              table.put("a", 1L);
              table.get("b");
            })
        .isInstanceOf(TransactionTimeoutException.class);
    assertDoomed(XA_RBTIMEOUT, TMSUCCESS);
  }

  @Test
  void aBranchThatEndedWithFailure() throws XAException {
    resource.start(X, TMNOFLAGS);
    table.put("a", 1L);
    assertDoomed(XA_RBROLLBACK, TMFAIL);
  }

  private void assertDoomed(int code, int endFlag) throws XAException {
    assertCode(code, () -> resource.end(X, endFlag));
    put(store, "a", 2);
    assertThatThrownBy(() -> table.put("c", 1L)).isInstanceOf(TrothException.class);
    assertThatThrownBy(() -> table.get("c")).isInstanceOf(TrothException.class);
    assertCode(code, () -> started(X, TMJOIN));
    assertCode(code, () -> resource.prepare(X));
    assertCode(code, () -> resource.commit(X, true));
    resource.rollback(X);
    assertCode(XAER_NOTA, () -> resource.rollback(X));
    assertThat(accounts(store)).containsExactly(entry("a", 2L));
  }

  @Test
  void anUnknownXidDoesNotHarmALiveBranch() throws XAException {
    resource.start(X, TMNOFLAGS);
    table.put("a", 1L);
    assertEveryCallOn(Y, XAER_NOTA);
    resource.end(X, TMSUCCESS);
    resource.commit(X, true);
    assertThat(accounts(store)).containsOnlyKeys("a");
    assertEveryCallOn(X, XAER_NOTA);
  }

  @ParameterizedTest
  @EnumSource(names = {"CLOSED", "FAILED"})
  void aStoreThatIsDownNeverSaysUnknownOrListsNothing(Outage outage) {
    XAResource other = newSession().xaResource();
    cause(outage);
    assertEveryCallOn(other, Y, XAER_RMFAIL);
    assertCode(XAER_RMFAIL, () -> resource.start(Y, TMNOFLAGS));
    for (int flags : new int[] {TMSTARTRSCAN, TMENDRSCAN, TMNOFLAGS}) {
      assertCode(XAER_RMFAIL, () -> resource.recover(flags));
    }
  }

  @ParameterizedTest
  @EnumSource
  void anOperatorsOutcomeIsReportedAndListedUntilItIsForgotten(Outcome outcome) throws XAException {
    writeAndPrepare(X, "a");
    store.prepared().get(0).force(outcome);
    int code = outcome == Outcome.COMMIT ? XA_HEURCOM : XA_HEURRB;
    for (int round = 0; round < 2; round++) {
      assertCode(code, () -> resource.commit(X, false));
      assertCode(code, () -> resource.rollback(X));
      assertCode(XAER_DUPID, () -> resource.start(X, TMNOFLAGS));
      assertThat(inDoubt()).hasSize(1);
      crash();
    }
    resource.forget(X);
    crash();
    assertThat(inDoubt()).isEmpty();
    assertThat(accounts(store)).hasSize(outcome == Outcome.COMMIT ? 1 : 0);
  }

  @Test
  void aKnownXidCannotStartAfresh() throws XAException {
    write(X, "a");
    assertCode(XAER_DUPID, () -> started(X, TMNOFLAGS));
    resource.prepare(X);
    crash();
    assertCode(XAER_DUPID, () -> started(X, TMNOFLAGS));
    resource.commit(X, false);
    write(X, "b");
  }

  @Test
  void aCallOutOfOrderChangesNothing() throws XAException {
    resource.start(X, TMNOFLAGS);
    table.put("a", 1L);
    assertCode(XAER_PROTO, () -> resource.start(Y, TMNOFLAGS));
    assertCode(XAER_PROTO, () -> resource.start(X, TMRESUME));
    assertCode(XAER_PROTO, () -> resource.prepare(X));
    assertCode(XAER_PROTO, () -> resource.commit(X, true));
    resource.end(X, TMSUSPEND);
    assertCode(XAER_PROTO, () -> resource.end(X, TMSUSPEND));
    assertCode(XAER_PROTO, () -> resource.start(X, TMJOIN));
    assertCode(XAER_PROTO, () -> resource.prepare(X));
    resource.end(X, TMSUCCESS);
    assertCode(XAER_PROTO, () -> resource.commit(X, false));
    assertCode(XAER_PROTO, () -> resource.forget(X));
    resource.prepare(X);
    assertCode(XAER_PROTO, () -> resource.prepare(X));
    assertCode(XAER_PROTO, () -> resource.commit(X, true));
    assertCode(XAER_PROTO, () -> resource.start(X, TMJOIN));
    assertCode(XAER_PROTO, () -> resource.end(X, TMFAIL));
    assertCode(XAER_PROTO, () -> resource.forget(X));
    resource.commit(X, false);
    assertThat(accounts(store)).containsOnlyKeys("a");
  }

  @Test
  void invalidArgumentsChangeNothing() throws XAException {
    byte[] one = {1};
    for (Xid bad :
        Arrays.asList(
            null,
            new TestXid(-1, one, one),
            new TestXid(1, null, one),
            new TestXid(1, new byte[0], one),
            new TestXid(1, new byte[65], one),
            new TestXid(1, one, null),
            new TestXid(1, one, new byte[65]))) {
      assertCode(XAER_INVAL, () -> resource.start(bad, TMNOFLAGS));
      assertEveryCallOn(bad, XAER_INVAL);
    }
    assertCode(XAER_INVAL, () -> resource.start(X, TMJOIN | TMRESUME));
    resource.start(X, TMNOFLAGS);
    assertCode(XAER_INVAL, () -> resource.end(X, TMNOFLAGS));
    assertCode(XAER_INVAL, () -> resource.end(X, TMSUCCESS | TMFAIL));
    assertCode(XAER_INVAL, () -> resource.recover(TMJOIN));
    assertCode(XAER_INVAL, () -> resource.setTransactionTimeout(-1));
    table.put("still associated", 1L);
  }

  private void assertEveryCallOn(Xid xid, int code) {
    assertEveryCallOn(newSession().xaResource(), xid, code);
    assertCode(code, () -> resource.rollback(xid));
  }

  private static void assertEveryCallOn(XAResource resource, Xid xid, int code) {
    assertCode(code, () -> resource.start(xid, TMJOIN));
    assertCode(code, () -> resource.start(xid, TMRESUME));
    assertCode(code, () -> resource.end(xid, TMSUCCESS));
    assertCode(code, () -> resource.prepare(xid));
    assertCode(code, () -> resource.commit(xid, true));
    assertCode(code, () -> resource.commit(xid, false));
    assertCode(code, () -> resource.rollback(xid));
    assertCode(code, () -> resource.forget(xid));
  }

  @Test
  void aRestoredBranchThatMayHaveCommittedIsNotRolledBackByItsCoordinator(@TempDir Path home)
      throws XAException {
    writeAndPrepare(X, "a");
    store.backup(home.resolve("backup"));
    Restore.from(home.resolve("backup")).into(home.resolve("store"));
    try (Store restored = Store.open(home.resolve("store"));
        XaSession recovery = XaStore.of(restored).session()) {
      assertCode(XAException.XAER_RMFAIL, () -> recovery.xaResource().rollback(X))
          .hasMessageContaining("only an operator");
      recovery.xaResource().commit(X, false);
      assertThat(accounts(restored)).containsOnlyKeys("a");
    }
  }
}
