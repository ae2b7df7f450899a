package dev.troth.ra;

import static dev.troth.testing.Tables.ACCOUNTS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.troth.Store;
import dev.troth.testing.Tables;
import dev.troth.xa.internal.branch.BranchId;
import jakarta.resource.ResourceException;
import jakarta.resource.spi.ConnectionEvent;
import jakarta.resource.spi.ConnectionEventListener;
import jakarta.resource.spi.ManagedConnection;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import javax.transaction.xa.XAException;
import javax.transaction.xa.XAResource;
import javax.transaction.xa.Xid;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** A started adapter with one factory, driven as a server would drive it. */
abstract class AdapterTestBase {
  final TrothResourceAdapter adapter = new TrothResourceAdapter();
  final Xid xid = BranchId.random();
  final List<Integer> events = new CopyOnWriteArrayList<>();
  @TempDir Path directory;
  TrothManagedConnectionFactory factory;

  @BeforeEach
  void start() throws ResourceException {
    adapter.start(null);
    factory = factory(directory);
  }

  @AfterEach
  void stop() {
    adapter.stop();
    if (Files.exists(directory.resolve("troth.data"))) {
      try (Store store = Store.open(directory)) {
        assertThat(store.check().problems()).isEmpty();
      }
    }
  }

  TrothManagedConnectionFactory factory(Path path) throws ResourceException {
    TrothManagedConnectionFactory made = new TrothManagedConnectionFactory();
    made.setDirectory(path.toString());
    made.setCheckpointBytes("16KB");
    made.setLockTimeout("0");
    made.setResourceAdapter(adapter);
    return made;
  }

  ManagedConnection connect() throws ResourceException {
    ManagedConnection connection = factory.createManagedConnection(null, null);
    connection.addConnectionEventListener(
        (ConnectionEventListener)
            java.lang.reflect.Proxy.newProxyInstance(
                getClass().getClassLoader(),
                new Class<?>[] {ConnectionEventListener.class},
                (proxy, method, arguments) ->
                    events.add(((ConnectionEvent) arguments[0]).getId())));
    return connection;
  }

  static TrothConnection handle(ManagedConnection connection) throws ResourceException {
    return (TrothConnection) connection.getConnection(null, null);
  }

  /** Leaves the branch {@link #xid} in doubt, with one key written. */
  XAResource prepare(ManagedConnection connection, String key) throws Exception {
    XAResource resource = connection.getXAResource();
    resource.start(xid, XAResource.TMNOFLAGS);
    handle(connection).table(ACCOUNTS).put(key, 1L);
    resource.end(xid, XAResource.TMSUCCESS);
    assertThat(resource.prepare(xid)).isEqualTo(XAResource.XA_OK);
    return resource;
  }

  Set<String> committedKeys() throws ResourceException {
    try (TrothConnection connection = factory.createConnectionFactory().getConnection()) {
      return Tables.drain(connection.snapshot().table(ACCOUNTS).scan()).keySet();
    }
  }

  static void assertCode(int code, org.assertj.core.api.ThrowableAssert.ThrowingCallable call) {
    assertThatThrownBy(call)
        .isInstanceOfSatisfying(XAException.class, e -> assertThat(e.errorCode).isEqualTo(code));
  }
}
