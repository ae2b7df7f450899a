package dev.troth.examples.orders;

import dev.troth.xa.Coordinator;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import javax.sql.XAConnection;
import javax.sql.XADataSource;
import org.jspecify.annotations.Nullable;

/**
 * The table {@code sales (order_number bigint, item text)}, for one thread and one insert in each
 * transaction.
 *
 * <p>Each transaction gets a new connection, so none inherits one that an outage or an {@code
 * Error} has broken. For more speed, use a pool that enlists its connections, such as Agroal.
 */
final class Sales implements AutoCloseable {
  private final Coordinator coordinator;
  private final String name;
  private final XADataSource database;

  /** Stays open after the insert, because the commit goes through it. */
  private @Nullable XAConnection connection;

  Sales(Coordinator coordinator, String name, XADataSource database) {
    this.coordinator = coordinator;
    this.name = name;
    this.database = database;
  }

  void insert(long order, String item) throws SQLException {
    close();
    connection = database.getXAConnection();
    coordinator.enlist(name, connection.getXAResource());
    try (PreparedStatement insert =
        connection.getConnection().prepareStatement("insert into sales values (?, ?)")) {
      insert.setLong(1, order);
      insert.setString(2, item);
      insert.executeUpdate();
    }
  }

  @Override
  public void close() throws SQLException {
    XAConnection used = connection;
    connection = null;
    if (used != null) {
      used.close();
    }
  }
}
