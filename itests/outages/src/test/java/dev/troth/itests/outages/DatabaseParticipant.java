package dev.troth.itests.outages;

import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.itests.support.Server;
import dev.troth.xa.RecoverySource;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import javax.sql.XAConnection;
import javax.sql.XADataSource;
import javax.transaction.xa.XAResource;

/** A database, in which a transaction inserts a row. */
final class DatabaseParticipant implements Participant {
  private final Server server;
  private final Driver driver;

  interface Driver {
    XADataSource at(int port) throws SQLException;
  }

  /** Dropping the table also shows that no branch of an earlier test still holds a lock on it. */
  DatabaseParticipant(Server server, Driver driver) throws SQLException {
    this.server = server;
    this.driver = driver;
    XAConnection direct = direct();
    try (Statement statement = direct.getConnection().createStatement()) {
      statement.execute("drop table if exists numbers");
      statement.execute("create table numbers (n bigint)");
    } finally {
      direct.close();
    }
  }

  @Override
  public Server server() {
    return server;
  }

  @Override
  public RecoverySource recoverySource(int port) throws SQLException {
    return RecoverySource.of(driver.at(port));
  }

  @Override
  public Client connect(int port, long number) throws SQLException {
    XAConnection xa = driver.at(port).getXAConnection();
    Connection connection = xa.getConnection();
    return new Client(
        xa.getXAResource(),
        () -> {
          try (Statement statement = connection.createStatement()) {
            statement.executeUpdate("insert into numbers values (" + number + ")");
          }
        },
        xa::close);
  }

  @Override
  public void assertCommitted(List<Long> numbers) throws SQLException {
    List<Long> found = new ArrayList<>();
    XAConnection direct = direct();
    try (Statement statement = direct.getConnection().createStatement();
        ResultSet rows = statement.executeQuery("select n from numbers")) {
      while (rows.next()) {
        found.add(rows.getLong(1));
      }
    } finally {
      direct.close();
    }
    assertThat(found).as("rows").containsExactlyInAnyOrderElementsOf(numbers);
  }

  @Override
  public int inDoubt() throws Exception {
    XAConnection direct = direct();
    try {
      return direct.getXAResource().recover(XAResource.TMSTARTRSCAN).length;
    } finally {
      direct.close();
    }
  }

  private XAConnection direct() throws SQLException {
    return driver.at(server.port()).getXAConnection();
  }
}
