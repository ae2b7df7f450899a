package dev.troth.xa.internal.narayana;

import static javax.transaction.xa.XAResource.XA_OK;

import dev.troth.xa.internal.Checks;
import dev.troth.xa.internal.branch.XaErrors;
import javax.transaction.xa.XAException;
import javax.transaction.xa.XAResource;
import javax.transaction.xa.Xid;
import org.jboss.tm.XAResourceWrapper;
import org.jspecify.annotations.Nullable;

/**
 * Gives Narayana the name of a resource's manager, and only errors that it reads rightly: it takes
 * an unchecked exception or an undefined code from a one-phase commit for success. Equal wrappers
 * count as one enlistment.
 */
class NamedResource implements XAResourceWrapper {
  private final String name;
  private final XAResource resource;

  interface Query<T> {
    T run() throws XAException;
  }

  private interface Command {
    void run() throws XAException;
  }

  NamedResource(String name, XAResource resource) {
    this.name = name;
    this.resource = resource;
  }

  @Override
  public XAResource getResource() {
    return resource;
  }

  @Override
  public String getJndiName() {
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
        () -> resource.isSameRM(other instanceof NamedResource named ? named.resource : other));
  }

  @Override
  public void start(Xid xid, int flags) throws XAException {
    command(() -> resource.start(xid, flags));
  }

  @Override
  public void end(Xid xid, int flags) throws XAException {
    command(() -> resource.end(xid, flags));
  }

  @Override
  public int prepare(Xid xid) throws XAException {
    return query(() -> resource.prepare(xid));
  }

  @Override
  public void commit(Xid xid, boolean onePhase) throws XAException {
    command(() -> resource.commit(xid, onePhase));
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
    return other instanceof NamedResource that
        && name.equals(that.name)
        && resource.equals(that.resource);
  }

  @Override
  public final int hashCode() {
    return resource.hashCode();
  }

  @Override
  public String toString() {
    return "XAResource of " + Checks.quote(name);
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
      throw isDefined(e.errorCode) ? e : failed(e);
    } catch (RuntimeException | Error e) {
      throw failed(e);
    }
  }

  private XAException failed(Throwable cause) {
    return XaErrors.of(
        XAException.XAER_RMFAIL, this + " failed without saying what became of the branch", cause);
  }

  private static boolean isDefined(int code) {
    return (code >= XAException.XA_RBBASE && code <= XAException.XA_RBEND)
        || (code >= XAException.XA_RETRY && code <= XAException.XA_NOMIGRATE)
        || (code >= XAException.XAER_OUTSIDE && code <= XAException.XAER_ASYNC);
  }
}
