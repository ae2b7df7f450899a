package dev.troth.xa.internal.narayana;

import dev.troth.xa.RecoverySource;
import dev.troth.xa.internal.Checks;
import dev.troth.xa.internal.branch.BranchId;
import dev.troth.xa.internal.branch.XaErrors;
import javax.transaction.xa.XAException;
import javax.transaction.xa.XAResource;
import javax.transaction.xa.Xid;

/**
 * A resource for one round of recovery. Narayana keeps it for later rounds if it gets no newer one,
 * and a driver's answer on a closed connection could then be taken for the branch's fate.
 */
final class RoundResource extends NamedResource implements AutoCloseable {
  private static final System.Logger LOGGER = System.getLogger("dev.troth.xa");

  private final AutoCloseable connection;
  private boolean closed;
  private boolean contradicted;

  RoundResource(String name, RecoverySource.Link link) {
    super(name, link.resource());
    this.connection = link.connection();
  }

  /** Narayana would have the resource forget the contradiction, and so erase its only record. */
  @Override
  public void rollback(Xid xid) throws XAException {
    try {
      super.rollback(xid);
    } catch (XAException e) {
      if (e.errorCode != XAException.XA_HEURCOM
          && e.errorCode != XAException.XA_HEURMIX
          && e.errorCode != XAException.XA_HEURHAZ) {
        throw e;
      }
      contradicted = true;
      String message =
          "The transaction of "
              + BranchId.of(xid)
              + " was rolled back, but "
              + Checks.quote(getJndiName())
              + " may have committed that branch. Repair the data, then make it forget the branch";
      LOGGER.log(System.Logger.Level.ERROR, message);
      throw XaErrors.of(XAException.XAER_RMFAIL, message, e);
    }
  }

  /** Returns whether a branch had another outcome than its transaction. */
  boolean wasContradicted() {
    return contradicted;
  }

  @Override
  <T> T query(Query<T> query) throws XAException {
    if (closed) {
      throw XaErrors.of(XAException.XAER_RMFAIL, this + " cannot be reached in this round");
    }
    return super.query(query);
  }

  @Override
  public boolean isSameRM(XAResource other) throws XAException {
    return other instanceof RoundResource that && getJndiName().equals(that.getJndiName());
  }

  @Override
  public void close() {
    closed = true;
    try {
      connection.close();
    } catch (Exception e) {
      LOGGER.log(
          System.Logger.Level.WARNING,
          "Cannot close the recovery connection to " + Checks.quote(getJndiName()) + ": " + e);
    }
  }
}
