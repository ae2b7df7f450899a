package dev.troth.xa;

import static dev.troth.testing.Tables.ACCOUNTS;
import static dev.troth.testing.Tables.accounts;
import static dev.troth.testing.Tables.drain;
import static dev.troth.testing.Tables.noise;
import static dev.troth.testing.Tables.prepare;
import static dev.troth.testing.Tables.put;
import static java.util.Map.entry;
import static javax.transaction.xa.XAException.XAER_NOTA;
import static javax.transaction.xa.XAException.XA_RBROLLBACK;
import static javax.transaction.xa.XAResource.TMENDRSCAN;
import static javax.transaction.xa.XAResource.TMFAIL;
import static javax.transaction.xa.XAResource.TMJOIN;
import static javax.transaction.xa.XAResource.TMNOFLAGS;
import static javax.transaction.xa.XAResource.TMRESUME;
import static javax.transaction.xa.XAResource.TMSTARTRSCAN;
import static javax.transaction.xa.XAResource.TMSUCCESS;
import static javax.transaction.xa.XAResource.TMSUSPEND;
import static javax.transaction.xa.XAResource.XA_OK;
import static javax.transaction.xa.XAResource.XA_RDONLY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.troth.Cursor;
import dev.troth.InvalidStateException;
import dev.troth.Savepoint;
import dev.troth.Store;
import dev.troth.Transaction;
import dev.troth.TransactionTimeoutException;
import dev.troth.testing.Task;
import dev.troth.testing.WatchedDisk.Operation;
import java.io.Serializable;
import java.lang.ref.WeakReference;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.transaction.xa.XAException;
import javax.transaction.xa.XAResource;
import javax.transaction.xa.Xid;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BranchTest extends XaTestBase {

  @Test
  void aBranchOutlivesItsSessionAndAnyResourceCompletesIt() throws XAException {
    resource.start(X, TMNOFLAGS);
    table.put("a", 1L);
    session.close();
    assertThatThrownBy(() -> table.put("b", 1L)).hasMessageContaining("session is closed");
    resource.end(X, TMSUCCESS);
    assertThat(Task.call(() -> newSession().xaResource().prepare(X)).result()).isEqualTo(XA_OK);
    crash();
    resource.commit(X, false);
    assertThat(accounts(store)).containsOnlyKeys("a");
  }

  @Test
  void anXidIsCopiedWithAllItsBytes() throws XAException {
    byte[] global = {(byte) 0xAB, 0, 0};
    writeAndPrepare(new TestXid(-7, global, new byte[0]), "a");
    writeAndPrepare(new TestXid(0, noise(1, 64), new byte[64]), "b");
    global[0] = 1;
    crash();
    Xid first = inDoubt()[0];
    first.getGlobalTransactionId()[0] = 2;
    assertThat(first.getFormatId()).isEqualTo(-7);
    assertThat(first.getGlobalTransactionId()).containsExactly(0xAB, 0, 0);
    assertThat(first.getBranchQualifier()).isEmpty();
    assertThat(first)
        .hasToString("xid:-7:ab0000:")
        .isEqualTo(inDoubt()[0])
        .hasSameHashCodeAs(inDoubt()[0])
        .isNotEqualTo(inDoubt()[1]);
    assertThat(inDoubt()[1].getBranchQualifier()).hasSize(64);
  }

  @Test
  void joinedSessionsWorkAtOnceInOneTransaction() throws XAException {
    resource.start(X, TMNOFLAGS);
    List<XaSession> sessions = List.of(session, started(X, TMJOIN));
    AtomicInteger inserted = new AtomicInteger();
    Task.inParallel(
        2,
        thread ->
            IntStream.range(0, 500)
                .filter(i -> sessions.get(thread).table(ACCOUNTS).insert("key" + i, 1L))
                .forEach(i -> inserted.incrementAndGet()));
    for (XaSession joined : sessions) {
      joined.xaResource().end(X, TMSUCCESS);
      joined.xaResource().end(X, TMSUCCESS);
    }
    resource.commit(X, true);
    assertThat(accounts(store)).hasSize(500);
    assertThat(inserted).hasValue(500);
  }

  @Test
  void nestedTransactionsAndSavepointsWorkInsideABranch() throws XAException {
    resource.start(X, TMNOFLAGS);
    XaSession joined = started(X, TMJOIN);
    try (Transaction failed = session.begin()) {
      failed.table(ACCOUNTS).put("dropped", 1L);
      assertThatThrownBy(() -> joined.table(ACCOUNTS).get("a")).hasMessageContaining("live child");
    }
    try (Transaction child = joined.begin()) {
      child.table(ACCOUNTS).put("kept", 1L);
      child.commit();
    }
    Savepoint savepoint = session.savepoint();
    assertThat(session.drop("accounts")).isTrue();
    savepoint.rollback();
    assertThat(session.tables()).containsExactly(ACCOUNTS.definition());
    joined.close();
    resource.end(X, TMSUCCESS);
    resource.prepare(X);
    assertThat(accounts(store)).isEmpty();
    resource.commit(X, false);
    assertThat(accounts(store)).containsOnlyKeys("kept");
  }

  @Test
  void oneResourceSuspendsABranchToRunAnotherThroughTheSameTable() throws XAException {
    resource.start(X, TMNOFLAGS);
    table.put("x1", 1L);
    resource.end(X, TMSUSPEND);
    assertThatThrownBy(() -> table.put("nowhere", 1L)).hasMessageContaining("needs a transaction");
    write(Y, "y1");
    resource.start(X, TMRESUME);
    table.put("x2", 1L);
    resource.rollback(Y);
    resource.end(X, TMSUSPEND);
    resource.end(X, TMSUCCESS);
    resource.commit(X, true);
    assertThat(accounts(store)).containsOnlyKeys("x1", "x2");
  }

  @Test
  void aJoinedSessionCarriesNothingIntoItsNextBranch() throws XAException {
    XaSession first = started(X, TMNOFLAGS);
    resource.start(X, TMJOIN);
    table.put("x", 1L);
    resource.end(X, TMSUCCESS);
    write(Y, "y");
    resource.commit(Y, true);
    first.xaResource().rollback(X);
    assertThat(accounts(store)).containsOnlyKeys("y");
  }

  @Test
  void aBranchThatWroteNothingVotesReadOnlyWritesNothingAndIsFinished() throws XAException {
    AtomicInteger writes = fixture.disk().count(Operation.WRITE);
    resource.start(X, TMNOFLAGS);
    table.getForUpdate("a");
    try (Transaction child = session.begin()) {
      child.table(ACCOUNTS).put("b", 1L);
    }
    resource.end(X, TMSUCCESS);
    assertThat(resource.prepare(X)).isEqualTo(XA_RDONLY);
    assertThat(writes).hasValue(0);
    assertCode(XAER_NOTA, () -> resource.commit(X, false));
    put(store, "a", 1);
  }

  @Test
  void aCoordinatorsTimeoutWakesTheWaiterWhoseLaterWritesThrow() throws XAException {
    writeAndPrepare(Y, "locked");
    resource.start(X, TMNOFLAGS);
    Task<?> application = Task.run(() -> table.put("locked", 2L)).blocked();
    assertCode(XA_RBROLLBACK, () -> resource.end(X, TMFAIL));
    resource.rollback(X);
    assertThat(application.failure()).hasMessageContaining("rolled back");
    assertThatThrownBy(() -> table.put("late", 1L)).hasMessageContaining("needs a transaction");
    assertThat(table.get("late")).isNull();
  }

  @Test
  void withNoBranchEveryWriteThrows() {
    List.<Runnable>of(
            () -> table.put("a", 1L),
            () -> table.insert("a", 1L),
            () -> table.remove("a"),
            table::clear,
            () -> session.drop("accounts"),
            session::begin,
            session::savepoint)
        .forEach(
            write ->
                assertThatThrownBy(write::run)
                    .isInstanceOf(InvalidStateException.class)
                    .hasMessageContaining("needs a transaction"));
  }

  @Test
  void withNoBranchReadsWaitForKeysInDoubt() throws XAException {
    writeAndPrepare(X, "a");
    List<Task<?>> reads =
        Stream.<Callable<?>>of(
                () -> table.get("a"), table::size, () -> drain(table.scanReverse()).get("a"))
            .<Task<?>>map(read -> Task.call(read).blocked())
            .toList();
    resource.commit(X, false);
    assertThat(reads).allSatisfy(read -> assertThat((Object) read.result()).isEqualTo(1L));
  }

  @Test
  void withNoBranchACursorLocksUntilItEndsOrItsSessionCloses() {
    put(store, "a", 1);
    Cursor<String, Long> finished = table.scan();
    assertThat(List.of(finished.next(), finished.next(), finished.next()))
        .containsExactly(true, false, false);
    put(store, "a", 2);
    Cursor<String, Long> abandoned = table.scan();
    assertThat(abandoned.next()).isTrue();
    Task<?> writer = Task.run(() -> put(store, "a", 3)).blocked();
    session.close();
    assertThat(writer.failure()).isNull();
    assertThatThrownBy(abandoned::next).hasMessageContaining("closed");
  }

  @Test
  void theDefaultTimeoutRollsBackAnAbandonedBranchButNeverAPreparedOne() throws XAException {
    session = XaStore.of(store, Duration.ofSeconds(2)).session();
    resource = session.xaResource();
    table = session.table(ACCOUNTS);
    writeAndPrepare(X, "prepared");
    write(Y, "abandoned");
    put(store, "abandoned", 2);
    resource.commit(X, false);
    assertThat(accounts(store)).containsExactly(entry("abandoned", 2L), entry("prepared", 1L));
  }

  @Test
  void aTimeoutOfZeroMeansTheDefault() throws XAException {
    assertThat(resource.setTransactionTimeout(5)).isTrue();
    assertThat(resource.getTransactionTimeout()).isEqualTo(5);
    assertThat(resource.setTransactionTimeout(0)).isTrue();
    assertThat(resource.getTransactionTimeout()).isEqualTo(300);
    assertThatThrownBy(() -> XaStore.of(store, Duration.ofMillis(500)))
        .hasMessageContaining("whole number of seconds");
  }

  @Test
  void deadBranchesThatNobodyRollsBackDoNotPileUp() throws XAException {
    write(Y, "live");
    for (int i = 0; i < 10_000; i++) {
      Xid xid = new TestXid("dead" + i, "");
      resource.start(xid, TMNOFLAGS);
      assertCode(XA_RBROLLBACK, () -> resource.end(xid, TMFAIL));
    }
    assertCode(XAER_NOTA, () -> resource.prepare(new TestXid("dead0", "")));
    assertCode(XA_RBROLLBACK, () -> resource.prepare(new TestXid("dead9999", "")));
    resource.commit(Y, true);
  }

  @Test
  void recoverListsEverythingAtTheStartOfAScanAndOnlyXaWork() throws XAException {
    writeAndPrepare(X, "a");
    write(Y, "b");
    prepare(store, "not through XA", "c", 1);
    prepare(store, "xid:07:01:", "d", 1);
    assertThat(resource.recover(TMENDRSCAN)).isEmpty();
    assertThat(resource.recover(TMSTARTRSCAN)).hasSize(1);
    assertThat(resource.recover(TMNOFLAGS)).isEmpty();
    assertThat(resource.recover(TMSTARTRSCAN | TMENDRSCAN)).hasSize(1);
  }

  @Test
  void resourcesOfOneStoreAreTheSameManagerButNotEqual(@TempDir Path directory) throws XAException {
    try (Store first = Store.open(directory);
        Store second = Store.open(directory)) {
      XAResource one = XaStore.of(first).session().xaResource();
      XAResource two = XaStore.of(second).session().xaResource();
      assertThat(one.isSameRM(two)).isTrue();
      assertThat(one).isNotEqualTo(two).isNotInstanceOf(Serializable.class);
      fixture.close();
      assertThat(resource.isSameRM(one)).isFalse();
      assertThat(resource.isSameRM(null)).isFalse();
      assertThat(resource.isSameRM(resource)).isTrue();
    }
  }

  @Test
  void aResourceWhoseBranchWasAbandonedAndTimedOutCanStartAnother() throws XAException {
    resource.setTransactionTimeout(1);
    resource.start(X, TMNOFLAGS);
    await()
        .untilAsserted(
            () ->
                assertThatThrownBy(() -> table.put("late", 1L))
                    .isInstanceOf(TransactionTimeoutException.class));
    resource.setTransactionTimeout(0);

    write(Y, "a");
    resource.commit(Y, true);

    assertThat(accounts(store)).containsOnlyKeys("a");
    assertCode(XAException.XA_RBTIMEOUT, () -> resource.end(X, TMSUCCESS))
        .hasCauseInstanceOf(TransactionTimeoutException.class);
  }

  @Test
  void aSessionDoesNotKeepTheCursorsOfItsBranches() throws XAException {
    resource.start(X, TMNOFLAGS);
    WeakReference<?> leftOpen = new WeakReference<>(table.scan());
    resource.end(X, TMSUCCESS);
    resource.rollback(X);

    await()
        .until(
            () -> {
              System.gc();
              return leftOpen.get() == null;
            });
  }
}
