package dev.troth.ra.internal;

import jakarta.resource.spi.ConnectionEvent;
import jakarta.resource.spi.ConnectionEventListener;
import jakarta.resource.spi.ManagedConnection;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiConsumer;

/** Tells a connection's listeners what happens to it. Thread-safe. */
final class Events {
  private final ManagedConnection source;
  private final List<ConnectionEventListener> listeners = new CopyOnWriteArrayList<>();
  private final AtomicBoolean broken = new AtomicBoolean();

  Events(ManagedConnection source) {
    this.source = source;
  }

  void add(ConnectionEventListener listener) {
    listeners.add(listener);
  }

  void remove(ConnectionEventListener listener) {
    listeners.remove(listener);
  }

  void closed(Handle handle) {
    send(ConnectionEvent.CONNECTION_CLOSED, handle, ConnectionEventListener::connectionClosed);
  }

  void localStarted(Handle handle) {
    send(
        ConnectionEvent.LOCAL_TRANSACTION_STARTED,
        handle,
        ConnectionEventListener::localTransactionStarted);
  }

  void localEnded(Handle handle, boolean committed) {
    if (committed) {
      send(
          ConnectionEvent.LOCAL_TRANSACTION_COMMITTED,
          handle,
          ConnectionEventListener::localTransactionCommitted);
    } else {
      send(
          ConnectionEvent.LOCAL_TRANSACTION_ROLLEDBACK,
          handle,
          ConnectionEventListener::localTransactionRolledback);
    }
  }

  /** Only the first call is passed on. */
  void broken(Exception cause) {
    if (!broken.getAndSet(true)) {
      send(
          new ConnectionEvent(source, ConnectionEvent.CONNECTION_ERROR_OCCURRED, cause),
          ConnectionEventListener::connectionErrorOccurred);
    }
  }

  private void send(
      int kind, Handle handle, BiConsumer<ConnectionEventListener, ConnectionEvent> method) {
    ConnectionEvent event = new ConnectionEvent(source, kind);
    event.setConnectionHandle(handle);
    send(event, method);
  }

  /**
   * A listener's failure must not be mistaken for the outcome of the call that caused the event.
   */
  private void send(
      ConnectionEvent event, BiConsumer<ConnectionEventListener, ConnectionEvent> method) {
    for (ConnectionEventListener listener : listeners) {
      try {
        method.accept(listener, event);
      } catch (RuntimeException e) {
        System.getLogger("dev.troth.ra")
            .log(System.Logger.Level.WARNING, "A connection's listener failed", e);
      }
    }
  }
}
