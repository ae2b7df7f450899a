package dev.troth.ra.internal;

import dev.troth.xa.internal.branch.BranchId;
import jakarta.resource.ResourceException;
import jakarta.resource.spi.LocalTransaction;
import jakarta.resource.spi.LocalTransactionException;
import java.util.concurrent.atomic.AtomicReference;
import javax.transaction.xa.XAException;
import javax.transaction.xa.XAResource;
import javax.transaction.xa.Xid;
import org.jspecify.annotations.Nullable;

/** A server's local transaction, as a branch that is only ever committed in one phase. */
final class LocalBranch implements LocalTransaction {
  private final StoreConnection connection;
  private final AtomicReference<@Nullable Xid> active = new AtomicReference<>();

  LocalBranch(StoreConnection connection) {
    this.connection = connection;
  }

  @Override
  public void begin() throws ResourceException {
    Xid xid = BranchId.random();
    try {
      connection.getXAResource().start(xid, XAResource.TMNOFLAGS);
    } catch (XAException e) {
      throw failed("begin", e);
    }
    active.set(xid);
  }

  @Override
  public void commit() throws ResourceException {
    Xid xid = active.getAndSet(null);
    if (xid == null) {
      throw new LocalTransactionException("No local transaction is active");
    }
    try {
      connection.getXAResource().end(xid, XAResource.TMSUCCESS);
      connection.getXAResource().commit(xid, true);
    } catch (XAException e) {
      discard(xid);
      throw failed("commit", e);
    }
  }

  /** Does nothing if none is active, as after a commit that failed. */
  @Override
  public void rollback() {
    Xid xid = active.getAndSet(null);
    if (xid != null) {
      discard(xid);
    }
  }

  private void discard(Xid xid) {
    try {
      connection.lease().resource().rollback(xid);
    } catch (XAException gone) {
      // It was never prepared, so a store that does not know it, or has failed, has dropped it.
    }
  }

  private static LocalTransactionException failed(String step, XAException cause) {
    return new LocalTransactionException(
        "Cannot " + step + " the local transaction: " + cause.getMessage(), cause);
  }
}
