package dev.troth.examples.payment;

import dev.troth.Codec;
import dev.troth.Cursor;
import dev.troth.Snapshot;
import dev.troth.Store;
import dev.troth.TableSpec;
import dev.troth.xa.Coordinator;
import dev.troth.xa.XaSession;
import dev.troth.xa.XaStore;
import java.nio.file.Path;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Map;
import java.util.TreeMap;
import javax.sql.XAConnection;
import javax.transaction.xa.XAException;
import javax.transaction.xa.XAResource;
import javax.transaction.xa.Xid;
import org.apache.derby.jdbc.EmbeddedXADataSource;

/** The two sides of a payment: a customer's wallet in Troth, and a shop's till in Derby. */
final class Books implements AutoCloseable {
  static final TableSpec<String, Long> WALLET = TableSpec.tree("wallet", Codec.STRING, Codec.LONG);

  /** The name under which the coordinator knows the database. */
  static final String SHOP = "shop";

  /** Held because logging forgets the level of a logger that is collected. */
  private static final java.util.logging.Logger NARAYANA =
      java.util.logging.Logger.getLogger("com.arjuna");

  final Store store;
  final EmbeddedXADataSource database = new EmbeddedXADataSource();
  private final Path home;

  Books(Path home) {
    NARAYANA.setLevel(java.util.logging.Level.WARNING);
    System.setProperty("derby.stream.error.file", home.resolve("derby.log").toString());
    this.home = home;
    database.setDatabaseName(home.resolve("shop").toString());
    database.setCreateDatabase("create");
    store = Store.open(home.resolve("wallet"));
  }

  /** Starts the coordinator, which settles whatever it had left in doubt. */
  Coordinator startCoordinator() {
    return Coordinator.builder(home.resolve("coordinator"))
        .store(store)
        .database(SHOP, database)
        .start();
  }

  void create(Map<String, Long> wallet) throws SQLException {
    store.run(tx -> wallet.forEach(tx.table(WALLET)::put));
    try (java.sql.Connection connection = database.getConnection();
        Statement statement = connection.createStatement()) {
      statement.execute("create table till (amount bigint not null)");
    }
  }

  /** Reads what is committed, past any transaction in doubt. */
  Map<String, Long> wallet() {
    Map<String, Long> wallet = new TreeMap<>();
    try (Snapshot snapshot = store.snapshot();
        Cursor<String, Long> cursor = snapshot.table(WALLET).scan()) {
      while (cursor.next()) {
        wallet.put(cursor.key(), cursor.value());
      }
    }
    return wallet;
  }

  long till() throws SQLException {
    try (java.sql.Connection connection = database.getConnection();
        Statement statement = connection.createStatement();
        ResultSet sum = statement.executeQuery("select sum(amount) from till")) {
      sum.next();
      return sum.getLong(1);
    }
  }

  Xid[] inDoubtInStore() throws XAException {
    try (XaSession session = XaStore.of(store).session()) {
      return session.xaResource().recover(XAResource.TMSTARTRSCAN | XAResource.TMENDRSCAN);
    }
  }

  Xid[] inDoubtInDatabase() throws SQLException, XAException {
    XAConnection connection = database.getXAConnection();
    try {
      return connection.getXAResource().recover(XAResource.TMSTARTRSCAN | XAResource.TMENDRSCAN);
    } finally {
      connection.close();
    }
  }

  @Override
  public void close() throws SQLException {
    store.close();
    database.setCreateDatabase(null);
    database.setShutdownDatabase("shutdown");
    try {
      database.getConnection().close();
    } catch (SQLException e) {
      if (!"08006".equals(e.getSQLState())) { // This is how Derby says that it has shut down.
        throw e;
      }
    }
  }
}
