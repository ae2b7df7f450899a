package dev.troth.xa.jms;

import jakarta.jms.JMSException;
import jakarta.jms.Session;
import jakarta.jms.XAConnection;
import jakarta.jms.XAConnectionFactory;
import jakarta.jms.XASession;
import javax.transaction.xa.XAException;
import javax.transaction.xa.XAResource;
import org.jspecify.annotations.Nullable;

/**
 * A connection with one XA session. After a failure nobody knows what the session still holds, so
 * it never serves another transaction. Thread-safe.
 */
final class BrokerConnection implements AutoCloseable {
  private static final System.Logger LOGGER = System.getLogger("dev.troth.xa");

  private final XAConnection connection;
  private final XASession session;
  private final XAResource resource;
  private volatile @Nullable Throwable failure;

  private BrokerConnection(XAConnection connection) throws JMSException {
    this.connection = connection;
    this.session = connection.createXASession();
    this.resource = session.getXAResource();
  }

  static BrokerConnection open(XAConnectionFactory factory) throws JMSException {
    XAConnection connection = factory.createXAConnection();
    try {
      BrokerConnection opened = new BrokerConnection(connection);
      connection.setExceptionListener(opened::fail);
      return opened;
    } catch (JMSException | RuntimeException | Error e) {
      close(connection);
      throw e;
    }
  }

  Session session() {
    return session;
  }

  XAResource resource() {
    return resource;
  }

  void startDelivery() throws JMSException {
    connection.start();
  }

  void fail(Throwable cause) {
    if (failure == null) {
      failure = cause;
    }
  }

  /** Returns the first failure, or null. */
  @Nullable Throwable failure() {
    return failure;
  }

  /** Asks the broker, since the client may not have noticed yet that it is gone. */
  boolean isUsable() {
    try {
      if (failure == null) {
        resource.getTransactionTimeout();
      }
    } catch (XAException | RuntimeException e) {
      fail(e);
    }
    return failure == null;
  }

  @Override
  public void close() {
    close(connection);
  }

  private static void close(XAConnection connection) {
    try {
      connection.close();
    } catch (JMSException | RuntimeException e) {
      LOGGER.log(System.Logger.Level.DEBUG, "A connection to a broker did not close cleanly", e);
    }
  }
}
