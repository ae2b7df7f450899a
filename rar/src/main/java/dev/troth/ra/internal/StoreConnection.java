package dev.troth.ra.internal;

import static java.util.Objects.requireNonNull;

import dev.troth.Store;
import dev.troth.TrothException;
import dev.troth.xa.XaStore;
import dev.troth.xa.internal.branch.ResourceManager;
import dev.troth.xa.internal.branch.Session;
import jakarta.resource.ResourceException;
import jakarta.resource.spi.ConnectionEventListener;
import jakarta.resource.spi.ConnectionRequestInfo;
import jakarta.resource.spi.LazyEnlistableManagedConnection;
import jakarta.resource.spi.LocalTransaction;
import jakarta.resource.spi.ManagedConnection;
import jakarta.resource.spi.ManagedConnectionFactory;
import jakarta.resource.spi.ManagedConnectionMetaData;
import java.io.PrintWriter;
import java.util.concurrent.atomic.AtomicReference;
import javax.security.auth.Subject;
import javax.transaction.xa.XAResource;
import org.jspecify.annotations.Nullable;

/** What a server pools. It is tied to one opening of a store, and invalid once that has ended. */
public final class StoreConnection implements ManagedConnection, LazyEnlistableManagedConnection {
  private final ManagedConnectionFactory factory;
  private final StoreSlot slot;
  private final Store store;
  private final ResourceManager manager;
  private final Settings settings;
  private final Host host;
  private final Runnable onDestroy;
  private final Events events = new Events(this);
  private final ConnectionResource resource = new ConnectionResource(this);
  private final LocalBranch local = new LocalBranch(this);
  private final AtomicReference<Lease> lease;
  private volatile boolean destroyed;
  private volatile @Nullable PrintWriter logWriter;

  public StoreConnection(
      ManagedConnectionFactory factory,
      StoreSlot slot,
      Settings settings,
      Host host,
      Runnable onDestroy) {
    this.factory = factory;
    this.slot = slot;
    this.store = slot.open(settings.options());
    this.manager = new ResourceManager(store);
    this.settings = settings;
    this.host = host;
    this.onDestroy = onDestroy;
    this.lease = new AtomicReference<>(newLease());
  }

  @Override
  public Handle getConnection(@Nullable Subject subject, @Nullable ConnectionRequestInfo request)
      throws ResourceException {
    ensureValid();
    return new Handle(lease());
  }

  @Override
  public void associateConnection(Object handle) throws ResourceException {
    ensureValid();
    if (!(handle instanceof Handle ours) || !ours.moveTo(lease())) {
      throw new ResourceException(
          "Only an open connection to "
              + store
              + " that is in no local transaction can be associated with this one, not "
              + handle);
    }
  }

  /** Ends the use of all handles. Branches are the coordinator's to end, and live on. */
  @Override
  public void cleanup() {
    local.rollback();
    lease.getAndSet(newLease()).end();
  }

  @Override
  public void destroy() {
    destroyed = true;
    cleanup();
    onDestroy.run();
  }

  @Override
  public XAResource getXAResource() {
    return resource;
  }

  @Override
  public LocalTransaction getLocalTransaction() {
    return local;
  }

  @Override
  public ManagedConnectionMetaData getMetaData() {
    return new Metadata();
  }

  @Override
  public void addConnectionEventListener(ConnectionEventListener listener) {
    events.add(listener);
  }

  @Override
  public void removeConnectionEventListener(ConnectionEventListener listener) {
    events.remove(listener);
  }

  @Override
  public void setLogWriter(@Nullable PrintWriter writer) {
    logWriter = writer;
  }

  @Override
  public @Nullable PrintWriter getLogWriter() {
    return logWriter;
  }

  @Override
  public String toString() {
    return "Connection to " + store;
  }

  public boolean isFrom(ManagedConnectionFactory candidate) {
    return factory.equals(candidate);
  }

  public boolean isValid() {
    return !destroyed && store.isOpen();
  }

  /** If the store has failed or was closed, tells the pool, once, and returns the store's error. */
  @Nullable TrothException reportIfBroken() {
    if (store.isOpen()) {
      return null;
    }
    try {
      store.prepared();
      throw new AssertionError("A store that is not open refuses every call");
    } catch (TrothException e) {
      if (!destroyed) {
        events.broken(e);
      }
      return e;
    }
  }

  Host host() {
    return host;
  }

  /** Returns a resource of the store as it is open now, which may mean opening it again. */
  XAResource liveResource() {
    return store.isOpen()
        ? lease().resource()
        : XaStore.of(slot.open(settings.options())).session().xaResource();
  }

  Lease lease() {
    return requireNonNull(lease.get());
  }

  StoreSlot slot() {
    return slot;
  }

  Store store() {
    return store;
  }

  Events events() {
    return events;
  }

  private Lease newLease() {
    return new Lease(this, new Session(manager, settings.timeoutSeconds()));
  }

  private void ensureValid() throws ResourceException {
    TrothException broken = reportIfBroken();
    if (broken != null) {
      throw new ResourceException(broken.getMessage(), broken);
    }
    if (destroyed) {
      throw new ResourceException("The connection is destroyed");
    }
  }
}
