package dev.troth.examples;

import dev.troth.Codec;
import dev.troth.Store;
import dev.troth.Table;
import dev.troth.TableSpec;
import dev.troth.xa.Coordinator;
import dev.troth.xa.XaSession;
import jakarta.transaction.Status;
import jakarta.transaction.UserTransaction;
import java.nio.file.Path;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Objects;
import javax.sql.XAConnection;
import javax.sql.XADataSource;
import org.apache.derby.jdbc.EmbeddedXADataSource;

/** Takes an item from stock and records its sale, or does neither. The argument is a directory. */
public final class WithDatabase {
  private static final TableSpec<String, Long> STOCK =
      TableSpec.tree("stock", Codec.STRING, Codec.LONG);

  private WithDatabase() {}

  public static void main(String[] args) throws Exception {
    Path home = Path.of(args[0]);
    XADataSource database = createDatabase(home);

    try (Store store = Store.open(home.resolve("store"));
        Coordinator coordinator =
            Coordinator.builder(home.resolve("coordinator"))
                .store(store)
                .database("sales", database)
                .start();
        XaSession session = coordinator.session(store)) {
      store.run(tx -> tx.table(STOCK).put("lamp", 3L));
      sell(coordinator, session.table(STOCK), database);
      System.out.println("lamps = " + session.table(STOCK).get("lamp"));
    }
  }

  private static void sell(
      Coordinator coordinator, Table<String, Long> stock, XADataSource database) throws Exception {
    UserTransaction transaction = coordinator.userTransaction();
    XAConnection sales = database.getXAConnection();
    try {
      transaction.begin();
      coordinator.enlist("sales", sales.getXAResource());
      try (Statement statement = sales.getConnection().createStatement()) {
        statement.executeUpdate("insert into sales values ('lamp')");
      }
      stock.put("lamp", Objects.requireNonNull(stock.getForUpdate("lamp")) - 1);
      transaction.commit();
    } finally {
      if (transaction.getStatus() != Status.STATUS_NO_TRANSACTION) {
        transaction.rollback();
      }
      sales.close(); // Only now: the commit goes through this connection.
    }
  }

  private static XADataSource createDatabase(Path home) throws SQLException {
    System.setProperty("derby.stream.error.file", home.resolve("derby.log").toString());
    EmbeddedXADataSource database = new EmbeddedXADataSource();
    database.setDatabaseName(home.resolve("sales").toString());
    database.setCreateDatabase("create");
    try (java.sql.Connection connection = database.getConnection();
        Statement statement = connection.createStatement()) {
      statement.execute("create table sales (item varchar(100))");
    } catch (SQLException e) {
      if (!"X0Y32".equals(e.getSQLState())) { // The table exists.
        throw e;
      }
    }
    return database;
  }
}
