package dev.troth.ra;

import static dev.troth.testing.Tables.ACCOUNTS;
import static jakarta.resource.spi.ConnectionEvent.CONNECTION_CLOSED;
import static jakarta.resource.spi.ConnectionEvent.LOCAL_TRANSACTION_COMMITTED;
import static jakarta.resource.spi.ConnectionEvent.LOCAL_TRANSACTION_ROLLEDBACK;
import static jakarta.resource.spi.ConnectionEvent.LOCAL_TRANSACTION_STARTED;
import static javax.transaction.xa.XAResource.TMFAIL;
import static javax.transaction.xa.XAResource.TMNOFLAGS;
import static javax.transaction.xa.XAResource.TMSUCCESS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.troth.InvalidArgumentException;
import dev.troth.InvalidStateException;
import dev.troth.LockTimeoutException;
import dev.troth.Snapshot;
import dev.troth.Table;
import dev.troth.testing.Task;
import jakarta.resource.ResourceException;
import jakarta.resource.spi.ConnectionManager;
import jakarta.resource.spi.ConnectionRequestInfo;
import jakarta.resource.spi.LazyEnlistableConnectionManager;
import jakarta.resource.spi.LocalTransaction;
import jakarta.resource.spi.LocalTransactionException;
import jakarta.resource.spi.ManagedConnection;
import jakarta.resource.spi.ManagedConnectionFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import javax.transaction.xa.XAException;
import javax.transaction.xa.XAResource;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HandleTest extends AdapterTestBase {
  private ManagedConnection connection;
  private XAResource resource;
  private TrothConnection handle;
  private Table<String, Long> table;

  @BeforeEach
  void open() throws ResourceException {
    connection = connect();
    resource = connection.getXAResource();
    handle = handle(connection);
    table = handle.table(ACCOUNTS);
  }

  @Test
  void aClosedHandleThrowsReportsOnceAndLeavesItsWritesInTheBranch() throws Exception {
    resource.start(xid, TMNOFLAGS);
    table.put("a", 1L);
    Snapshot snapshot = handle.snapshot();
    handle.close();
    handle.close();

    assertThatThrownBy(() -> table.put("b", 1L)).hasMessageContaining("connection is closed");
    assertThatThrownBy(handle::snapshot).hasMessageContaining("connection is closed");
    assertThatThrownBy(snapshot::tables).isInstanceOf(InvalidStateException.class);
    assertThat(events).containsExactly(CONNECTION_CLOSED);
    resource.end(xid, TMSUCCESS);
    resource.commit(xid, true);
    assertThat(committedKeys()).containsExactly("a");
  }

  @Test
  void aHandleKeptPastCleanupCannotReachTheNextTransaction() throws Exception {
    connection.cleanup();
    resource.start(xid, TMNOFLAGS);
    handle(connection).table(ACCOUNTS).put("next", 1L);

    assertThatThrownBy(() -> table.put("stale", 1L))
        .hasMessageContaining("taken the connection back");
    assertThatThrownBy(() -> table.get("next")).hasMessageContaining("taken the connection back");
    assertThatThrownBy(() -> connection.associateConnection(handle))
        .isInstanceOf(ResourceException.class);
    handle.close();

    assertThat(events).isEmpty();
    resource.end(xid, TMSUCCESS);
    resource.commit(xid, true);
    assertThat(committedKeys()).containsExactly("next");
  }

  @Test
  void cleanupFreesTheLocksOfACursorThatWasLeftOpen() throws Exception {
    handle.run(tx -> tx.table(ACCOUNTS).put("a", 1L));
    assertThat(table.scan().next()).isTrue();
    TrothConnection other = handle(connect());
    assertThatThrownBy(() -> other.run(tx -> tx.table(ACCOUNTS).remove("a")))
        .isInstanceOf(LockTimeoutException.class);

    connection.cleanup();

    other.run(tx -> tx.table(ACCOUNTS).remove("a"));
    assertThat(committedKeys()).isEmpty();
  }

  @Test
  void nothingIsWrittenAfterATimeout() throws Exception {
    resource.start(xid, TMNOFLAGS);
    table.put("early", 1L);
    assertCode(XAException.XA_RBROLLBACK, () -> resource.end(xid, TMFAIL));
    assertThatThrownBy(() -> table.put("late", 1L)).hasMessageContaining("rolled back");
    resource.rollback(xid);

    assertThat(
            List.<Runnable>of(
                () -> table.put("later", 1L),
                () -> table.get("early"),
                handle::begin,
                () -> handle.run(local -> local.table(ACCOUNTS).put("escaped", 1L))))
        .allSatisfy(call -> assertThatThrownBy(call::run).hasMessageContaining("timed out"));
    assertThat(committedKeys()).isEmpty();
  }

  @Test
  void anAssociatedHandleWorksInItsNewConnectionsTransaction(@TempDir Path elsewhere)
      throws Exception {
    ManagedConnection next = connect();
    next.associateConnection(handle);
    connection.destroy();
    next.getXAResource().start(xid, TMNOFLAGS);
    table.put("a", 1L);
    next.getXAResource().end(xid, TMSUCCESS);
    next.getXAResource().commit(xid, true);

    assertThat(committedKeys()).containsExactly("a");
    ManagedConnection stranger = factory(elsewhere).createManagedConnection(null, null);
    assertThatThrownBy(() -> stranger.associateConnection(handle))
        .isInstanceOf(ResourceException.class);
    assertThat(stranger.getXAResource().isSameRM(next.getXAResource())).isFalse();
    assertThat(connect().getXAResource().isSameRM(next.getXAResource())).isTrue();
  }

  @Test
  void aServersLocalTransactionCommitsRollsBackAndEndsWithCleanup() throws Exception {
    LocalTransaction local = connection.getLocalTransaction();
    local.begin();
    table.put("kept", 1L);
    assertThatThrownBy(local::begin).isInstanceOf(LocalTransactionException.class);
    local.commit();
    local.begin();
    table.put("dropped", 1L);
    local.rollback();
    local.begin();
    table.put("abandoned", 1L);
    connection.cleanup();

    assertThatThrownBy(local::commit).isInstanceOf(LocalTransactionException.class);
    assertThat(handle(connection).table(ACCOUNTS).size()).isEqualTo(1);
    assertThat(committedKeys()).containsExactly("kept");
    assertThat(events).isEmpty();
  }

  @Test
  void aLocalTransactionWithALiveChildFailsToCommitAndFreesItsLocks() throws Exception {
    connection.getLocalTransaction().begin();
    handle.begin().table(ACCOUNTS).put("a", 1L);

    assertThatThrownBy(connection.getLocalTransaction()::commit).hasMessageContaining("live child");
    assertThat(table.get("a")).isNull();
  }

  @Test
  void anApplicationsOwnTransactionIsAnnouncedAndRefusedInsideTheServers() throws Exception {
    handle.run(tx -> tx.table(ACCOUNTS).put("a", 1L));
    assertThatThrownBy(() -> handle.run(tx -> tx.table(ACCOUNTS).put("b", null)))
        .isInstanceOf(InvalidArgumentException.class);
    resource.start(xid, TMNOFLAGS);

    assertThatThrownBy(() -> handle.run(tx -> tx.table(ACCOUNTS).put("c", 1L)))
        .hasMessageContaining("inside the server's");
    assertThat(events)
        .containsExactly(
            LOCAL_TRANSACTION_STARTED,
            LOCAL_TRANSACTION_COMMITTED,
            LOCAL_TRANSACTION_STARTED,
            LOCAL_TRANSACTION_ROLLEDBACK);
    assertThat(committedKeys()).containsExactly("a");
  }

  @Test
  void anApplicationsOwnTransactionIsTheConnectionsAndEndsWithIt() throws Exception {
    assertThatThrownBy(
            () ->
                handle.call(
                    local -> {
                      table.put("a", 1L);
                      assertThat(local.table(ACCOUNTS).get("a")).isEqualTo(1);
                      assertThatThrownBy(() -> handle.run(inner -> {}))
                          .hasMessageContaining("already running");
                      return Task.run(connection::cleanup).result();
                    }))
        .hasMessageContaining("rolled back");

    assertThat(committedKeys()).isEmpty();
  }

  @Test
  void handlesOfOneConnectionShareAnApplicationsOwnTransaction() throws Exception {
    TrothConnection sibling = handle(connection);
    TrothConnection closing = handle(connection);

    handle.run(
        local -> {
          table.put("a", 1L);
          closing.close();
          assertThat(sibling.table(ACCOUNTS).get("a")).isEqualTo(1);
          sibling.table(ACCOUNTS).put("b", 1L);
          assertThatThrownBy(() -> sibling.run(inner -> {}))
              .hasMessageContaining("already running");
        });

    assertThat(events)
        .containsExactly(LOCAL_TRANSACTION_STARTED, CONNECTION_CLOSED, LOCAL_TRANSACTION_COMMITTED);
    assertThat(committedKeys()).containsExactly("a", "b");
  }

  @Test
  void aServerCannotTakeAConnectionOutOfAnApplicationsOwnTransaction() throws Exception {
    LocalTransaction servers = connection.getLocalTransaction();
    ManagedConnection other = connect();

    handle.run(
        local -> {
          assertCode(XAException.XAER_OUTSIDE, () -> resource.start(xid, TMNOFLAGS));
          assertThatThrownBy(servers::begin).isInstanceOf(LocalTransactionException.class);
          assertThatThrownBy(() -> other.associateConnection(handle))
              .isInstanceOf(ResourceException.class);
          assertThatCode(() -> connection.associateConnection(handle)).doesNotThrowAnyException();
          table.put("a", 1L);
        });

    assertThat(committedKeys()).containsExactly("a");
    resource.start(xid, TMNOFLAGS);
  }

  @Test
  void aConnectionThatIsBackInThePoolSaysNothingOfItsLastUsersTransaction() throws Exception {
    assertThatThrownBy(
            () ->
                handle.run(
                    local -> {
                      table.put("a", 1L);
                      handle.close();
                      Task.run(connection::cleanup).result();
                    }))
        .hasMessageContaining("rolled back");

    assertThat(events).containsExactly(LOCAL_TRANSACTION_STARTED, CONNECTION_CLOSED);
    assertThat(committedKeys()).isEmpty();
  }

  @Test
  void closingAHandleRollsBackTheTransactionThatItRuns() throws Exception {
    assertThatThrownBy(
            () ->
                handle.run(
                    local -> {
                      table.put("a", 1L);
                      handle.close();
                    }))
        .hasMessageContaining("rolled back");

    assertThat(events)
        .containsExactly(
            LOCAL_TRANSACTION_STARTED, CONNECTION_CLOSED, LOCAL_TRANSACTION_ROLLEDBACK);
    assertThat(committedKeys()).isEmpty();
  }

  @Test
  void theResourceKeepsItsTimeoutThroughCleanup() throws Exception {
    resource.setTransactionTimeout(900);
    connection.cleanup();

    assertThat(resource.getTransactionTimeout()).isEqualTo(900);
  }

  @Test
  void aLazyServerIsAskedToEnlistWhenAConnectionIsTakenAndNotAgain() throws Exception {
    List<ManagedConnection> enlisted = new ArrayList<>();
    class Lazy implements ConnectionManager, LazyEnlistableConnectionManager {
      private static final long serialVersionUID = 1L;

      @Override
      public Object allocateConnection(
          ManagedConnectionFactory unused, ConnectionRequestInfo request) {
        return handle;
      }

      @Override
      public void lazyEnlist(ManagedConnection asking) throws ResourceException {
        enlisted.add(asking);
        asking.getLocalTransaction().begin();
      }
    }
    Table<String, Long> lazy =
        factory.createConnectionFactory(new Lazy()).getConnection().table(ACCOUNTS);
    assertThat(enlisted).containsExactly(connection);

    lazy.put("a", 1L);
    lazy.put("b", 1L);
    connection.getLocalTransaction().commit();

    assertThat(enlisted).containsExactly(connection);
    assertThat(committedKeys()).containsExactly("a", "b");
  }
}
