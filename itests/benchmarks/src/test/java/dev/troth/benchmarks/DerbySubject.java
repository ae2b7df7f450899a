package dev.troth.benchmarks;

import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import javax.sql.XAConnection;
import javax.transaction.xa.XAException;
import javax.transaction.xa.XAResource;
import javax.transaction.xa.Xid;
import org.apache.derby.jdbc.EmbeddedXADataSource;

/** Embedded Derby, through prepared statements. It forces every commit. */
final class DerbySubject implements Subject {
  private final EmbeddedXADataSource source = new EmbeddedXADataSource();

  DerbySubject(Path directory) throws SQLException {
    System.setProperty("derby.stream.error.file", directory.resolve("derby.log").toString());
    System.setProperty("derby.storage.pageCacheSize", String.valueOf(Records.CACHE_BYTES / 4096));
    source.setDatabaseName(directory.resolve("db").toString());
    source.setCreateDatabase("create");
    try (Connection connection = source.getConnection();
        Statement statement = connection.createStatement()) {
      statement.execute(
          "create table records (k char(16) for bit data primary key, v char(100) for bit data)");
    }
  }

  @Override
  public Client client() throws SQLException {
    XAConnection physical = source.getXAConnection();
    XAResource resource = physical.getXAResource();
    Connection connection = physical.getConnection();
    connection.setAutoCommit(false);
    PreparedStatement insert =
        connection.prepareStatement("insert into records (v, k) values (?, ?)");
    PreparedStatement update = connection.prepareStatement("update records set v = ? where k = ?");
    PreparedStatement select = connection.prepareStatement("select v from records where k = ?");
    return new Client() {
      /** Only the load asks for soft commits, and only it adds records. */
      @Override
      public void commit(List<byte[]> keys, boolean forced) throws SQLException {
        for (byte[] key : keys) {
          write(forced ? update : insert, key);
        }
        connection.commit();
      }

      @Override
      public void twoPhase(byte[] key) throws SQLException, XAException {
        Xid xid = Xids.start(resource);
        write(update, key);
        Xids.complete(resource, xid);
      }

      @Override
      public void get(List<byte[]> keys) throws SQLException {
        for (byte[] key : keys) {
          select.setBytes(1, key);
          try (ResultSet row = select.executeQuery()) {
            row.next();
            Records.verify(key, row.getBytes(1));
          }
        }
        connection.commit();
      }
    };
  }

  private static void write(PreparedStatement statement, byte[] key) throws SQLException {
    statement.setBytes(1, Records.value(key));
    statement.setBytes(2, key);
    if (statement.executeUpdate() != 1) {
      throw new AssertionError("A record is missing");
    }
  }

  /** Derby ends with its JVM. */
  @Override
  public void close() {}
}
