package dev.troth.ra.internal;

import static javax.transaction.xa.XAResource.XA_OK;

import dev.troth.xa.internal.branch.XaErrors;
import javax.transaction.xa.XAException;
import javax.transaction.xa.XAResource;
import javax.transaction.xa.Xid;
import org.jspecify.annotations.Nullable;

/**
 * A pooled connection's XAResource, the same object through all its leases.
 *
 * <p>A server may retry an outcome on this very object long after the store failed. So whatever
 * concerns prepared branches goes to the store as it is open now. The rest goes to the opening that
 * did the work, which alone knows that nothing of it is durable.
 */
final class ConnectionResource implements XAResource {
  private final StoreConnection connection;

  /** As the server last set it. Each lease has a new session, which starts without. */
  private volatile int timeout;

  private interface Query<T> {
    T run() throws XAException;
  }

  private interface Command {
    void run() throws XAException;
  }

  ConnectionResource(StoreConnection connection) {
    this.connection = connection;
  }

  @Override
  public void start(Xid xid, int flags) throws XAException {
    Lease lease = connection.lease();
    command(
        () -> {
          if (lease.isInCall()) {
            throw XaErrors.of(
                XAException.XAER_OUTSIDE,
                "The connection is in the local transaction of a run or call, which must end first");
          }
          timed(lease).start(xid, flags);
          lease.failed = false;
        });
  }

  @Override
  public void end(Xid xid, int flags) throws XAException {
    Lease lease = connection.lease();
    try {
      command(() -> lease.resource().end(xid, flags));
    } catch (XAException e) {
      if (e.errorCode >= XAException.XA_RBBASE && e.errorCode <= XAException.XA_RBEND) {
        lease.failed = true;
      }
      throw e;
    }
  }

  @Override
  public int prepare(Xid xid) throws XAException {
    return query(() -> own().prepare(xid));
  }

  @Override
  public void commit(Xid xid, boolean onePhase) throws XAException {
    try {
      command(() -> (onePhase ? own() : connection.liveResource()).commit(xid, onePhase));
    } catch (XAException e) {
      if (!onePhase && e.errorCode == XAException.XAER_RMFAIL) {
        e.errorCode = connection.host().repeatCommitCode();
      }
      throw e;
    }
  }

  /** Only the store's answer tells whether the branch was prepared. Repeating it does no harm. */
  @Override
  public void rollback(Xid xid) throws XAException {
    command(
        () -> {
          boolean wasOpen = connection.store().isOpen();
          try {
            own().rollback(xid);
          } catch (XAException e) {
            if (wasOpen || e.errorCode != XAException.XAER_RMFAIL) {
              throw e;
            }
            connection.liveResource().rollback(xid);
          }
        });
  }

  @Override
  public void forget(Xid xid) throws XAException {
    command(() -> connection.liveResource().forget(xid));
  }

  @Override
  public Xid[] recover(int flags) throws XAException {
    return query(() -> connection.liveResource().recover(flags));
  }

  @Override
  public boolean isSameRM(@Nullable XAResource other) throws XAException {
    return other instanceof ConnectionResource that && own().isSameRM(that.own());
  }

  @Override
  public int getTransactionTimeout() throws XAException {
    return timed(connection.lease()).getTransactionTimeout();
  }

  @Override
  public boolean setTransactionTimeout(int seconds) throws XAException {
    boolean accepted = own().setTransactionTimeout(seconds);
    timeout = seconds;
    return accepted;
  }

  @Override
  public String toString() {
    return own().toString();
  }

  private XAResource timed(Lease lease) throws XAException {
    lease.resource().setTransactionTimeout(timeout);
    return lease.resource();
  }

  private XAResource own() {
    return connection.lease().resource();
  }

  private void command(Command command) throws XAException {
    query(
        () -> {
          command.run();
          return XA_OK;
        });
  }

  /**
   * Once the adapter is undeployed no more of its classes can be loaded, so the error needs none.
   */
  private <T> T query(Query<T> query) throws XAException {
    try {
      try {
        return query.run();
      } finally {
        connection.reportIfBroken();
      }
    } catch (RuntimeException | Error e) {
      XAException error = new XAException("The store cannot be reached: " + e);
      error.errorCode = XAException.XAER_RMFAIL;
      error.initCause(e);
      throw error;
    }
  }
}
