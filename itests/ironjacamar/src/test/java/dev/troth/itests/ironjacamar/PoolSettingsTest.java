package dev.troth.itests.ironjacamar;

import static dev.troth.testing.Tables.ACCOUNTS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.troth.InvalidStateException;
import dev.troth.Snapshot;
import dev.troth.TrothException;
import dev.troth.ra.TrothConnection;
import dev.troth.ra.TrothConnectionFactory;
import dev.troth.ra.TrothManagedConnectionFactory;
import dev.troth.ra.TrothResourceAdapter;
import dev.troth.testing.Tables;
import dev.troth.xa.Coordinator;
import jakarta.resource.spi.BootstrapContext;
import jakarta.transaction.Status;
import jakarta.transaction.Transaction;
import jakarta.transaction.TransactionManager;
import java.lang.reflect.Proxy;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Set;
import org.jboss.jca.core.connectionmanager.pool.api.Pool;
import org.jboss.jca.core.tx.jbossts.TransactionIntegrationImpl;
import org.jboss.tm.usertx.UserTransactionRegistry;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** Each use of the adapter under each setting of WildFly's connection manager. */
@ParameterizedClass
@EnumSource(Setting.class)
class PoolSettingsTest {
  @Parameter Setting setting;

  private final TrothResourceAdapter adapter = new TrothResourceAdapter();
  private Coordinator coordinator;
  private TransactionManager manager;
  private Pool pool;
  private TrothConnectionFactory troth;

  @BeforeEach
  void deploy(@TempDir Path home) throws Exception {
    coordinator = Coordinator.start(home.resolve("coordinator"));
    manager = coordinator.transactionManager();
    adapter.start(
        (BootstrapContext)
            Proxy.newProxyInstance(
                getClass().getClassLoader(),
                new Class<?>[] {BootstrapContext.class},
                (proxy, onlyRegistryIsAsked, arguments) -> coordinator.synchronizationRegistry()));
    TrothManagedConnectionFactory factory = new TrothManagedConnectionFactory();
    factory.setDirectory(home.resolve("store").toString());
    factory.setLockTimeout("0");
    factory.setCheckpointBytes("16KB");
    factory.setResourceAdapter(adapter);
    pool = setting.pool(factory);
    var transactions =
        new TransactionIntegrationImpl(
            manager,
            coordinator.synchronizationRegistry(),
            new UserTransactionRegistry(),
            null,
            null);
    troth = factory.createConnectionFactory(setting.manager(pool, transactions));
  }

  @AfterEach
  void undeploy() throws Exception {
    try (Coordinator started = coordinator) {
      manager.setTransactionTimeout(0);
      assertThat(manager.suspend()).isNull();
      await()
          .pollDelay(Duration.ZERO)
          .atMost(Duration.ofMinutes(1))
          .until(() -> pool.getInternalStatistics().getInUseCount() == 0);
    } finally {
      pool.shutdown();
      adapter.stop();
    }
  }

  @Test
  void writesFollowTheTransaction() throws Exception {
    manager.begin();
    put("dropped");
    manager.rollback();
    manager.begin();
    put("kept");
    put("kept too");
    manager.commit();

    assertThat(committed()).containsExactly("kept", "kept too");
  }

  @Test
  void withNoTransactionReadsAndRunWorkAndWritesAreRefused() {
    try (TrothConnection connection = troth.getConnection()) {
      connection.run(local -> local.table(ACCOUNTS).put("a", 1L));

      assertThat(connection.table(ACCOUNTS).get("a")).isOne();
      assertThatThrownBy(() -> connection.table(ACCOUNTS).put("b", 1L))
          .hasMessageContaining("needs a transaction");
    }
  }

  @Test
  void connectionsThatAreOpenAtOnceShareTheTransaction() throws Exception {
    manager.begin();
    try (TrothConnection first = troth.getConnection();
        TrothConnection second = troth.getConnection()) {
      second.table(ACCOUNTS).put("a", 1L);
      assertThat(first.table(ACCOUNTS).get("a")).isOne();
      first.table(ACCOUNTS).put("b", 1L);
      assertThatThrownBy(() -> first.run(local -> local.table(ACCOUNTS).put("c", 1L)))
          .isInstanceOf(InvalidStateException.class);
    }
    manager.commit();

    assertThat(committed()).containsExactly("a", "b");
  }

  @Test
  void aNewTransactionIsApartFromTheSuspendedOne() throws Exception {
    manager.begin();
    put("outer");
    Transaction outer = manager.suspend();
    manager.begin();
    put("inner");
    manager.commit();
    manager.resume(outer);
    put("outer again");
    manager.rollback();

    assertThat(committed()).containsExactly("inner");
  }

  @Test
  void aConnectionFromBeforeTheTransactionJoinsItOrRefusesToRead() throws Exception {
    try (TrothConnection early = troth.getConnection()) {
      manager.begin();
      if (setting.enlistsLazily()) {
        early.table(ACCOUNTS).put("a", 1L);
      } else {
        assertThatThrownBy(() -> early.table(ACCOUNTS).get("a"))
            .isInstanceOf(InvalidStateException.class)
            .hasMessageContaining("begun after the connection was taken");
      }
    }
    manager.commit();

    assertThat(committed()).hasSize(setting.enlistsLazily() ? 1 : 0);
  }

  @Test
  void aTransactionThatIsMarkedForRollbackLeaksNoConnection() throws Exception {
    manager.begin();
    try (TrothConnection connection = troth.getConnection()) {
      manager.setRollbackOnly();
      assertThat(connection.table(ACCOUNTS).get("a")).isNull();
    }
    manager.rollback();

    manager.begin();
    manager.setRollbackOnly();
    assertThatThrownBy(() -> put("a")).isInstanceOf(InvalidStateException.class);
    manager.rollback();
  }

  @Test
  void nothingIsReadOrWrittenAfterATimeout() throws Exception {
    troth.getConnection().close(); // Opens the store, which could use up the timeout.
    manager.setTransactionTimeout(1);
    manager.begin();
    try (TrothConnection connection = troth.getConnection()) {
      await()
          .pollInSameThread()
          .atMost(Duration.ofMinutes(1))
          .until(() -> manager.getStatus() == Status.STATUS_ROLLEDBACK);

      assertThatThrownBy(() -> connection.table(ACCOUNTS).get("a"))
          .isInstanceOf(TrothException.class);
      assertThatThrownBy(() -> connection.table(ACCOUNTS).put("a", 1L))
          .isInstanceOf(TrothException.class);
    }
    manager.rollback();

    assertThat(committed()).isEmpty();
  }

  private void put(String key) {
    try (TrothConnection connection = troth.getConnection()) {
      connection.table(ACCOUNTS).put(key, 1L);
    }
  }

  private Set<String> committed() {
    try (TrothConnection connection = troth.getConnection();
        Snapshot snapshot = connection.snapshot()) {
      return Tables.drain(snapshot.table(ACCOUNTS).scan()).keySet();
    }
  }
}
