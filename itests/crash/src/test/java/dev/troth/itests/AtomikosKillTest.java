package dev.troth.itests;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.awaitility.Awaitility.await;

import com.atomikos.datasource.xa.XATransactionalResource;
import com.atomikos.icatch.config.Configuration;
import com.atomikos.icatch.config.UserTransactionServiceImp;
import com.atomikos.icatch.jta.TransactionManagerImp;
import com.atomikos.icatch.jta.UserTransactionImp;
import com.atomikos.recovery.PendingTransactionRecord;
import com.atomikos.recovery.TxState;
import dev.troth.Store;
import dev.troth.testing.Folders;
import dev.troth.xa.XaSession;
import dev.troth.xa.XaStore;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Properties;
import javax.sql.XAConnection;
import javax.transaction.xa.XAResource;

class AtomikosKillTest extends KillScenario {
  /** Takes the same arguments as {@link Transfer}. */
  static final class Program {
    public static void main(String[] args) throws Exception {
      Store store = Store.open(Path.of(args[0]));
      start(Path.of(args[1]), store, Transfer.dataSource(args[2]).getXAConnection(), 60_000);
      XaSession session = XaStore.of(store).session();
      Transfer.Enlister enlister =
          (name, resource) ->
              TransactionManagerImp.getTransactionManager()
                  .getTransaction()
                  .enlistResource(resource);
      Transfer.run(
          args,
          new UserTransactionImp(),
          session,
          () -> enlister.enlist("troth", session.xaResource()),
          enlister);
    }
  }

  @Override
  Class<?> program() {
    return Program.class;
  }

  @Override
  void recover(Store store) throws SQLException {
    XAConnection database = Transfer.dataSource(POSTGRES.url()).getXAConnection();
    UserTransactionServiceImp service = start(log, store, database, 100);
    try {
      await()
          .atMost(Duration.ofMinutes(1))
          .until(
              () ->
                  store.prepared().isEmpty()
                      && POSTGRES.inDoubt() == 0
                      && Configuration.getRecoveryLog().getPendingTransactionRecords().isEmpty());
    } finally {
      service.shutdown(true);
      database.close();
    }
  }

  /** Its log is text, with a line for each change of a transaction's state. */
  @Override
  long decisions() {
    Map<String, TxState> states = new HashMap<>();
    Folders.files(log, ".log").stream()
        .flatMap(file -> new String(Folders.read(file), UTF_8).lines())
        .map(PendingTransactionRecord::fromRecord)
        .forEach(record -> states.put(record.id, record.state));
    return states.values().stream().filter(TxState.COMMITTING::equals).count();
  }

  /** Recovery leaves a transaction alone until its timeout has passed, so that is short. */
  private static UserTransactionServiceImp start(
      Path log, Store store, XAConnection database, int scanMillis) throws SQLException {
    Properties settings = new Properties();
    Map.of(
            "log_base_dir",
            log,
            "tm_unique_name",
            "itests",
            "default_jta_timeout",
            3000,
            "max_timeout",
            3000,
            "recovery_delay",
            scanMillis)
        .forEach(
            (name, value) -> settings.setProperty("com.atomikos.icatch." + name, value.toString()));
    UserTransactionServiceImp service = new UserTransactionServiceImp(settings);
    register(service, "troth", XaStore.of(store).session().xaResource());
    register(service, "postgres", database.getXAResource());
    register(service, "tripwire", new Tripwire("none"));
    service.init();
    return service;
  }

  private static void register(
      UserTransactionServiceImp service, String name, XAResource forRecovery) {
    service.registerResource(
        new XATransactionalResource(name) {
          @Override
          protected XAResource refreshXAConnection() {
            return forRecovery;
          }

          /** Only the store's resource knows its kin, and Atomikos is left to ask that one. */
          @Override
          public boolean usesXAResource(XAResource other) {
            return name.equals("troth")
                ? super.usesXAResource(other)
                : other.getClass() == forRecovery.getClass();
          }
        });
  }
}
