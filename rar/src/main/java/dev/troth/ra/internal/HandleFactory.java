package dev.troth.ra.internal;

import dev.troth.ActionHandler;
import dev.troth.InvalidStateException;
import dev.troth.PendingAction;
import dev.troth.TrothException;
import dev.troth.ra.TrothConnectionFactory;
import jakarta.resource.Referenceable;
import jakarta.resource.ResourceException;
import jakarta.resource.spi.ConnectionManager;
import jakarta.resource.spi.LazyEnlistableConnectionManager;
import jakarta.resource.spi.ManagedConnectionFactory;
import jakarta.resource.spi.ResourceAdapterAssociation;
import java.io.Serializable;
import java.util.List;
import javax.naming.NamingException;
import javax.naming.Reference;
import org.jspecify.annotations.Nullable;

/** Asks a connection manager for handles. It is serializable and referenceable for JNDI's sake. */
public final class HandleFactory implements TrothConnectionFactory, Referenceable, Serializable {
  private static final long serialVersionUID = 1L;

  private final ManagedConnectionFactory factory;
  private final ConnectionManager manager;
  private volatile @Nullable Reference reference;

  public HandleFactory(ManagedConnectionFactory factory, ConnectionManager manager) {
    this.factory = factory;
    this.manager = manager;
  }

  @Override
  public Handle getConnection() {
    Handle handle = allocate();
    try {
      if (manager instanceof LazyEnlistableConnectionManager lazy) {
        handle.enlistThrough(lazy);
      }
      return handle;
    } catch (RuntimeException | Error e) {
      handle.close();
      throw e;
    }
  }

  private Handle allocate() {
    try {
      return (Handle) manager.allocateConnection(factory, null);
    } catch (ResourceException e) {
      throw unwrap(e);
    }
  }

  @Override
  public ActionHandler.Registration handle(String name, ActionHandler handler) {
    Handle handle = allocate();
    boolean kept = false;
    try {
      ActionHandler.Registration registration = handle.unbroken().slot().handle(name, handler);
      // With no adapter, only a connection keeps the store open.
      kept = factory instanceof ResourceAdapterAssociation own && own.getResourceAdapter() == null;
      return () -> {
        registration.close();
        handle.close();
      };
    } finally {
      if (!kept) {
        handle.close();
      }
    }
  }

  @Override
  public List<PendingAction> pendingActions() {
    try (Handle handle = allocate()) {
      return handle.unbroken().store().pendingActions();
    }
  }

  private static TrothException unwrap(ResourceException refusal) {
    for (Throwable cause = refusal; cause != null; cause = cause.getCause()) {
      if (cause instanceof TrothException ours) {
        return ours;
      }
    }
    return new InvalidStateException(
        "The server gave no connection to the store: " + refusal.getMessage(), refusal);
  }

  @Override
  public void setReference(Reference reference) {
    this.reference = reference;
  }

  @Override
  public Reference getReference() throws NamingException {
    Reference known = reference;
    if (known == null) {
      throw new NamingException("No server has given this factory a reference");
    }
    return known;
  }
}
