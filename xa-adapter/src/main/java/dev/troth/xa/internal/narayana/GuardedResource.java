package dev.troth.xa.internal.narayana;

import static javax.transaction.xa.XAResource.XA_OK;

import com.arjuna.ats.jta.resources.LastResourceCommitOptimisation;
import dev.troth.xa.internal.Checks;
import dev.troth.xa.internal.branch.StoreResource;
import dev.troth.xa.internal.branch.XaErrors;
import javax.transaction.xa.XAException;
import javax.transaction.xa.XAResource;
import javax.transaction.xa.Xid;
import org.jboss.tm.FirstResource;
import org.jboss.tm.LastResource;
import org.jboss.tm.XAResourceWrapper;
import org.jspecify.annotations.Nullable;

/**
 * Gives Narayana the name of a resource's manager, and only errors that it reads rightly: it takes
 * an unchecked exception or an unexpected code from a one-phase commit for success. Wrappers of one
 * resource are equal, and count as one enlistment.
 */
class GuardedResource implements XAResourceWrapper {
  /**
   * Logged with the decision. After a crash between the last commit and the decision's removal, it
   * is how recovery knows that it asked the right resource manager.
   */
  private final @Nullable String name;

  private final XAResource resource;

  interface Query<T> {
    T run() throws XAException;
  }

  private interface Command {
    void run() throws XAException;
  }

  GuardedResource(@Nullable String name, XAResource resource) {
    this.name = name;
    this.resource = resource;
  }

  /** Wraps a resource, unless its type tells Narayana where in the commit it belongs. */
  static XAResource around(XAResource resource) {
    if (resource instanceof GuardedResource
        || resource instanceof FirstResource
        || resource instanceof LastResource
        || resource instanceof LastResourceCommitOptimisation) {
      return resource;
    }
    if (resource instanceof StoreResource store) {
      return new GuardedResource(store.name(), store);
    }
    return new GuardedResource(
        resource instanceof XAResourceWrapper wrapper ? wrapper.getJndiName() : null, resource);
  }

  @Override
  public XAResource getResource() {
    return resource;
  }

  @Override
  public @Nullable String getJndiName() {
    return name;
  }

  @Override
  public String getProductName() {
    return resource.getClass().getName();
  }

  @Override
  public String getProductVersion() {
    return "";
  }

  @Override
  public boolean isSameRM(XAResource other) throws XAException {
    return query(
        () -> resource.isSameRM(other instanceof GuardedResource that ? that.resource : other));
  }

  /** Keeps every code: Narayana takes none for success here, and retries a duplicate Xid. */
  @Override
  public void start(Xid xid, int flags) throws XAException {
    try {
      resource.start(xid, flags);
    } catch (RuntimeException | Error e) {
      throw failed(e);
    }
  }

  @Override
  public void end(Xid xid, int flags) throws XAException {
    try {
      command(() -> resource.end(xid, flags));
    } catch (XAException e) {
      // Only after a rollback code does a one-phase commit roll the branch back.
      throw e.errorCode == XAException.XAER_RMFAIL || e.errorCode == XAException.XAER_RMERR
          ? XaErrors.of(XAException.XA_RBCOMMFAIL, this + " could not end the branch", e)
          : e;
    }
  }

  @Override
  public int prepare(Xid xid) throws XAException {
    return query(() -> resource.prepare(xid));
  }

  /**
   * Narayana accepts a heuristic commit in the second phase without having it forgotten. Recovery
   * would then find a branch with no decision, and report that it should have been rolled back.
   */
  @Override
  public void commit(Xid xid, boolean onePhase) throws XAException {
    try {
      command(() -> resource.commit(xid, onePhase));
    } catch (XAException e) {
      if (onePhase || e.errorCode != XAException.XA_HEURCOM) {
        throw e;
      }
      forgetCommitted(xid);
    }
  }

  private void forgetCommitted(Xid xid) throws XAException {
    try {
      command(() -> resource.forget(xid));
    } catch (XAException e) {
      if (e.errorCode != XAException.XAER_NOTA) {
        // This code keeps the decision, so that recovery tries again.
        throw XaErrors.of(XAException.XAER_RMFAIL, this + " did not forget a committed branch", e);
      }
    }
  }

  @Override
  public void rollback(Xid xid) throws XAException {
    command(() -> resource.rollback(xid));
  }

  @Override
  public void forget(Xid xid) throws XAException {
    command(() -> resource.forget(xid));
  }

  @Override
  public Xid[] recover(int flags) throws XAException {
    return query(() -> resource.recover(flags));
  }

  @Override
  public int getTransactionTimeout() throws XAException {
    return query(resource::getTransactionTimeout);
  }

  @Override
  public boolean setTransactionTimeout(int seconds) throws XAException {
    return query(() -> resource.setTransactionTimeout(seconds));
  }

  @Override
  public final boolean equals(@Nullable Object other) {
    return other instanceof GuardedResource that && resource.equals(that.resource);
  }

  @Override
  public final int hashCode() {
    return resource.hashCode();
  }

  @Override
  public String toString() {
    return "XAResource of " + (name == null ? resource.getClass().getName() : Checks.quote(name));
  }

  private void command(Command command) throws XAException {
    query(
        () -> {
          command.run();
          return XA_OK;
        });
  }

  <T> T query(Query<T> query) throws XAException {
    try {
      return query.run();
    } catch (XAException e) {
      throw isUnderstood(e.errorCode) ? e : failed(e);
    } catch (RuntimeException | Error e) {
      throw failed(e);
    }
  }

  private XAException failed(Throwable cause) {
    return XaErrors.of(
        XAException.XAER_RMFAIL, this + " failed without saying what became of the branch", cause);
  }

  private static boolean isUnderstood(int code) {
    return (code >= XAException.XA_RBBASE && code <= XAException.XA_RBEND)
        || (code >= XAException.XA_RETRY && code <= XAException.XA_HEURHAZ)
        || (code >= XAException.XAER_RMFAIL && code <= XAException.XAER_RMERR);
  }
}
