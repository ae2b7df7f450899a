package dev.troth.xa;

import static dev.troth.testing.Tables.BLOBS;
import static javax.transaction.xa.XAResource.TMNOFLAGS;
import static javax.transaction.xa.XAResource.TMSUCCESS;
import static javax.transaction.xa.XAResource.XA_OK;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.troth.Codec;
import dev.troth.InvalidStateException;
import dev.troth.LockTimeoutException;
import dev.troth.Store;
import dev.troth.Table;
import dev.troth.TableSpec;
import dev.troth.testing.EveryKind;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.List;
import javax.transaction.xa.XAException;
import javax.transaction.xa.XAResource;
import javax.transaction.xa.Xid;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;

/** Every kind of table and of write, through a session. */
class KindsInBranchTest extends XaTestBase {
  @Test
  void allOfThemCommitAfterACrashInDoubt() throws XAException {
    fixture.reopen(EveryKind.options());
    connect();
    resource.start(X, TMNOFLAGS);
    EveryKind.write(session);
    EveryKind.verify(session);
    resource.end(X, TMSUCCESS);
    assertThat(resource.prepare(X)).isEqualTo(XA_OK);
    crash();
    assertThat(store.pendingActions()).isEmpty();
    resource.commit(X, false);
    EveryKind.verify(session);
    assertThat(store.pendingActions()).hasSize(1);
  }

  @Test
  void allOfThemWorkInMemoryAndLeaveNothingAfterARollback() throws XAException {
    try (Store memory = Store.inMemory(EveryKind.options().build());
        XaSession inMemory = XaStore.of(memory).session()) {
      XAResource branch = inMemory.xaResource();
      for (boolean commits : List.of(false, true)) {
        Xid xid = commits ? Y : X;
        assertThat(inMemory.tables()).isEmpty();
        assertThat(memory.pendingActions()).isEmpty();
        branch.start(xid, TMNOFLAGS);
        EveryKind.write(inMemory);
        branch.end(xid, TMSUCCESS);
        branch.prepare(xid);
        if (!commits) {
          branch.rollback(xid);
        }
      }
      branch.commit(Y, false);
      EveryKind.verify(inMemory);
      assertThat(memory.check().problems()).isEmpty();
    }
  }

  @Test
  void aBranchWithAnOpenOutputVotesToRollBack() throws XAException {
    resource.start(X, TMNOFLAGS);
    session.table(BLOBS).openOutput(1);
    resource.end(X, TMSUCCESS);
    assertCode(XAException.XA_RBROLLBACK, () -> resource.prepare(X))
        .cause()
        .hasMessageContaining("still open");
  }

  @Test
  void outsideABranchWritesAreRefusedAndAnInputHoldsItsKeyUntilItOrTheSessionIsClosed()
      throws IOException {
    fixture.reopen(EveryKind.options().lockTimeout(Duration.ZERO));
    connect();
    Table<Integer, byte[]> blobs = session.table(BLOBS);
    List<ThrowingCallable> writes =
        List.of(
            () -> table.add("a", 1),
            () -> table.apply("a", new EveryKind.Times(), 1),
            () -> blobs.write(1, 0, new byte[1]),
            () -> blobs.append(1, new byte[1]),
            () -> blobs.openOutput(1),
            () -> session.afterCommit("a", new byte[0]),
            () -> session.table(TableSpec.records("r", Codec.INT)).append(1));
    assertThat(writes)
        .allSatisfy(write -> assertThatThrownBy(write).hasMessageContaining("needs a transaction"));

    Runnable put = () -> store.run(tx -> tx.table(BLOBS).put(1, new byte[1]));
    assertThat(blobs.openInput(1)).isNull();
    put.run();
    InputStream first = blobs.openInput(1);
    assertThatThrownBy(put::run).isInstanceOf(LockTimeoutException.class);
    first.close();
    put.run();
    InputStream second = blobs.openInput(1);
    session.close();
    put.run();
    assertThatThrownBy(second::read).isInstanceOf(InvalidStateException.class);
  }
}
