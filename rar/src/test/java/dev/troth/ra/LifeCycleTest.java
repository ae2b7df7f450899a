package dev.troth.ra;

import static dev.troth.testing.Tables.ACCOUNTS;
import static dev.troth.testing.Tables.BLOBS;
import static jakarta.resource.spi.ConnectionEvent.CONNECTION_ERROR_OCCURRED;
import static javax.transaction.xa.XAResource.TMNOFLAGS;
import static javax.transaction.xa.XAResource.TMSTARTRSCAN;
import static javax.transaction.xa.XAResource.TMSUCCESS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.troth.Store;
import dev.troth.StoreFailedException;
import dev.troth.StoreInUseException;
import dev.troth.testing.Folders;
import dev.troth.testing.Tables;
import dev.troth.xa.internal.branch.BranchId;
import jakarta.resource.Referenceable;
import jakarta.resource.ResourceException;
import jakarta.resource.spi.ManagedConnection;
import jakarta.resource.spi.ResourceAdapterInternalException;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import javax.naming.NamingException;
import javax.naming.Reference;
import javax.transaction.xa.XAException;
import javax.transaction.xa.XAResource;
import javax.transaction.xa.Xid;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LifeCycleTest extends AdapterTestBase {
  @Test
  void theStoreOutlivesItsConnectionsAndStopFreesItWithPreparedWorkIntact() throws Exception {
    ManagedConnection connection = connect();
    XAResource resource = prepare(connection, "a");
    connection.destroy();
    assertThatThrownBy(() -> Store.open(directory)).isInstanceOf(StoreInUseException.class);

    adapter.stop();

    assertCode(XAException.XAER_RMFAIL, () -> resource.commit(xid, false));
    assertCode(XAException.XAER_RMFAIL, () -> resource.recover(TMSTARTRSCAN));
    assertThatThrownBy(this::connect).hasMessageContaining("adapter is stopped");
    try (Store store = Store.open(directory)) {
      assertThat(store.prepared()).hasSize(1);
    }
  }

  @Test
  void aFactoryMayComeBeforeTheStartWhichThenOpensItsStore() throws Exception {
    Files.writeString(directory.resolve("notes.txt"), "not a store");
    TrothResourceAdapter late = new TrothResourceAdapter();
    TrothManagedConnectionFactory early = new TrothManagedConnectionFactory();
    early.setDirectory(directory.toString());
    early.setResourceAdapter(late);
    early.createConnectionFactory();

    assertThatThrownBy(() -> late.start(null))
        .isInstanceOf(ResourceAdapterInternalException.class)
        .hasMessageContaining("notes.txt");
  }

  @Test
  void aFactoryStaysWithItsFirstAdapter() throws Exception {
    factory.setResourceAdapter(adapter);

    assertThatThrownBy(() -> factory.setResourceAdapter(new TrothResourceAdapter()))
        .isInstanceOf(jakarta.resource.spi.IllegalStateException.class);
    assertThat(factory.getResourceAdapter()).isSameAs(adapter);
  }

  @Test
  void aConnectionStartsWithItsFactorysLogWriter() throws Exception {
    PrintWriter writer = new PrintWriter(new StringWriter());
    assertThat(connect().getLogWriter()).isNull();
    factory.setLogWriter(writer);

    ManagedConnection connection = connect();

    assertThat(connection.getLogWriter()).isSameAs(writer);
    connection.setLogWriter(null);
    assertThat(connection.getLogWriter()).isNull();
    assertThat(factory.getLogWriter()).isSameAs(writer);
  }

  @Test
  void withNoAdapterTheStoreIsOpenWhileAConnectionIs() throws Exception {
    TrothManagedConnectionFactory alone = new TrothManagedConnectionFactory();
    alone.setDirectory(directory.toString());
    alone.setDurability("Soft");
    TrothConnectionFactory connections = alone.createConnectionFactory();

    try (TrothConnection first = connections.getConnection();
        TrothConnection second = connections.getConnection()) {
      first.run(tx -> tx.table(ACCOUNTS).put("a", 1L));
      assertThat(second.table(ACCOUNTS).get("a")).isEqualTo(1);
    }

    try (Store store = Store.open(directory)) {
      assertThat(Tables.accounts(store)).containsOnlyKeys("a");
      assertThatThrownBy(connections::getConnection).isInstanceOf(StoreInUseException.class);
    }
  }

  @Test
  void afterADiskFailureThePoolIsToldOnceAndTheStoreIsOpenedAgain() throws Exception {
    ManagedConnection idle = factory.createManagedConnection(null, null);
    XAResource inDoubt = prepare(factory.createManagedConnection(null, null), "a");
    ManagedConnection busy = connect();
    TrothConnection bystander = handle(idle);
    Path obstacle = failInACommit(busy);

    for (int scan = 0; scan < 3; scan++) {
      assertCode(XAException.XAER_RMFAIL, () -> busy.getXAResource().recover(TMSTARTRSCAN));
      assertCode(XAException.XAER_RMFAIL, () -> inDoubt.commit(xid, false));
    }
    assertThat(events).containsExactly(CONNECTION_ERROR_OCCURRED);
    assertThatThrownBy(bystander::tables).isInstanceOf(StoreFailedException.class);
    assertThat(factory.getInvalidConnections(Set.of(idle, busy)))
        .containsExactlyInAnyOrder(idle, busy);
    Files.delete(obstacle);

    inDoubt.commit(xid, false);
    ManagedConnection fresh = connect();
    assertThat(factory.matchManagedConnections(Set.of(idle, busy, fresh), null, null))
        .isSameAs(fresh);
    assertThat(factory.getInvalidConnections(Set.of(fresh))).isEmpty();
    assertThat(committedKeys()).containsExactly("a");
  }

  @Test
  void aBranchInDoubtCanBeRolledBackThroughAResourceOfTheFailedStore() throws Exception {
    XAResource inDoubt = prepare(connect(), "a");
    Files.delete(failInACommit(connect()));

    inDoubt.rollback(xid);

    assertThat(handle(connect()).table(ACCOUNTS).get("a")).isNull();
  }

  @Test
  void anotherStoreDoesNotAnswerForTheFailedOne() throws Exception {
    XAResource inDoubt = prepare(connect(), "a");
    failInACommit(connect());
    assertThatThrownBy(this::connect).isInstanceOf(ResourceException.class);
    Folders.delete(directory);

    assertCode(XAException.XAER_RMFAIL, () -> inDoubt.commit(xid, false));
    TrothManagedConnectionFactory another = factory(directory.resolve("."));
    another.setLockTimeout("1s");
    assertThatThrownBy(another::createConnectionFactory).hasMessageContaining("which differ from");
    Store.open(directory).close();
    assertCode(XAException.XAER_RMFAIL, () -> inDoubt.commit(xid, false));
  }

  @Test
  void aFactoryThatCouldNotOpenItsStoreCanBeCorrected() throws Exception {
    factory.setCreate("false");
    assertThatThrownBy(factory::createConnectionFactory).hasMessageContaining("There is no store");

    factory.setCreate("true");

    assertThat(committedKeys()).isEmpty();
  }

  @Test
  @SuppressWarnings("BanSerializableRead") // It reads what it has just written.
  void aSerializedFactoryDoesNotOutliveItsAdapter() throws Exception {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    new ObjectOutputStream(bytes).writeObject(factory.createConnectionFactory());
    adapter.stop();

    var copy =
        (TrothConnectionFactory)
            new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();

    assertThatThrownBy(copy::getConnection).hasMessageContaining("no resource adapter");
  }

  @Test
  void aConnectionFactoryGivesJndiTheReferenceThatItWasGivenOrThrows() throws Exception {
    Referenceable connections = (Referenceable) factory.createConnectionFactory();
    assertThatThrownBy(connections::getReference).isInstanceOf(NamingException.class);
    Reference reference = new Reference(TrothConnectionFactory.class.getName());

    connections.setReference(reference);

    assertThat(connections.getReference()).isSameAs(reference);
  }

  @Test
  void aFactoryMatchesOnlyConnectionsOfItsOwnConfiguration(@TempDir Path elsewhere)
      throws Exception {
    Set<ManagedConnection> pool = Set.of(connect());

    assertThat(factory(directory).matchManagedConnections(pool, null, null)).isIn(pool);
    assertThat(factory(elsewhere).matchManagedConnections(pool, null, null)).isNull();
    assertThat(connect().getMetaData().getEISProductName()).isEqualTo("Troth");
  }

  /** Returns a directory that keeps the log from starting its next segment, until it is removed. */
  private Path failInACommit(ManagedConnection connection) throws Exception {
    Path obstacle = Folders.blockNextSegment(directory);
    Xid other = BranchId.random();
    connection.getXAResource().start(other, TMNOFLAGS);
    handle(connection).table(BLOBS).put(1, new byte[1 << 20]);
    connection.getXAResource().end(other, TMSUCCESS);
    assertCode(XAException.XAER_RMFAIL, () -> connection.getXAResource().commit(other, true));
    return obstacle;
  }
}
