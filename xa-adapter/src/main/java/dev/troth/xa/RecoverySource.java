package dev.troth.xa;

import dev.troth.xa.internal.Checks;
import java.sql.SQLException;
import javax.sql.XAConnection;
import javax.sql.XADataSource;
import javax.transaction.xa.XAResource;

/**
 * Reaches a resource manager, so that a {@link Coordinator} can settle its branches in doubt. It is
 * called on the coordinator's threads, by one at a time unless a call has been stuck for five
 * seconds or more.
 */
@FunctionalInterface
public interface RecoverySource {

  /**
   * A way to a resource manager, for one round of recovery.
   *
   * @param resource what is scanned and told the outcomes
   * @param connection what is closed after the round
   */
  record Link(XAResource resource, AutoCloseable connection) {
    /** Refuses nulls. */
    public Link {
      Checks.present(resource, "The resource");
      Checks.present(connection, "The connection");
    }
  }

  /**
   * Connects. It should give up in good time, and so should calls on the link: each that is stuck
   * keeps a thread.
   *
   * @throws Exception if the resource manager cannot be reached; the next round tries again
   */
  Link connect() throws Exception;

  /** Reaches a database with a new connection for each round. */
  static RecoverySource of(XADataSource dataSource) {
    Checks.present(dataSource, "The data source");
    return () -> {
      XAConnection connection = dataSource.getXAConnection();
      try {
        return new Link(connection.getXAResource(), connection::close);
      } catch (SQLException | RuntimeException e) {
        connection.close();
        throw e;
      }
    };
  }
}
