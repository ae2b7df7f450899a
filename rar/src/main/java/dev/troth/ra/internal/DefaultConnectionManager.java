package dev.troth.ra.internal;

import jakarta.resource.ResourceException;
import jakarta.resource.spi.ConnectionEvent;
import jakarta.resource.spi.ConnectionEventListener;
import jakarta.resource.spi.ConnectionManager;
import jakarta.resource.spi.ConnectionRequestInfo;
import jakarta.resource.spi.ManagedConnectionFactory;
import org.jspecify.annotations.Nullable;

/** Stands in where there is no server: each handle has a connection, which ends with it. */
public final class DefaultConnectionManager implements ConnectionManager {
  private static final long serialVersionUID = 1L;

  @Override
  public Object allocateConnection(
      ManagedConnectionFactory factory, @Nullable ConnectionRequestInfo request)
      throws ResourceException {
    StoreConnection connection = (StoreConnection) factory.createManagedConnection(null, request);
    connection.addConnectionEventListener(new Destroyer(connection));
    return connection.getConnection(null, request);
  }

  private record Destroyer(StoreConnection connection) implements ConnectionEventListener {
    @Override
    public void connectionClosed(ConnectionEvent event) {
      connection.destroy();
    }

    @Override
    public void connectionErrorOccurred(ConnectionEvent event) {
      connection.destroy();
    }

    @Override
    public void localTransactionStarted(ConnectionEvent event) {}

    @Override
    public void localTransactionCommitted(ConnectionEvent event) {}

    @Override
    public void localTransactionRolledback(ConnectionEvent event) {}
  }
}
