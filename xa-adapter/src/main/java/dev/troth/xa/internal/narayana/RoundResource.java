package dev.troth.xa.internal.narayana;

import com.arjuna.ats.jta.xa.XidImple;
import dev.troth.xa.RecoverySource;
import dev.troth.xa.internal.Checks;
import dev.troth.xa.internal.branch.BranchId;
import dev.troth.xa.internal.branch.XaErrors;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.Set;
import javax.transaction.xa.XAException;
import javax.transaction.xa.XAResource;
import javax.transaction.xa.Xid;

/**
 * A resource for one round of recovery. Narayana keeps it for later rounds if it gets no newer one,
 * and a driver's answer on a closed connection could then be taken for the branch's fate.
 */
final class RoundResource extends GuardedResource implements AutoCloseable {
  private static final System.Logger LOGGER = System.getLogger("dev.troth.xa");

  private final String name;
  private final AutoCloseable connection;

  /** The branches that were to commit, and answered with an error. */
  private final Set<BranchId> uncommitted = new HashSet<>();

  private final Set<XidImple> committed = new HashSet<>();
  private boolean closed;
  private boolean failed;
  private boolean contradicted;

  RoundResource(String name, RecoverySource.Link link) {
    super(name, link.resource());
    this.name = name;
    this.connection = link.connection();
  }

  String name() {
    return name;
  }

  /**
   * Reads a scan to its end. Narayana reads only the first batch, and takes a decided branch that
   * is not in it for committed.
   */
  @Override
  public Xid[] recover(int flags) throws XAException {
    try {
      Xid[] batch = super.recover(flags);
      if (flags != TMSTARTRSCAN) {
        return batch;
      }
      // Some drivers give the whole list at every call.
      Set<Xid> all = new LinkedHashSet<>();
      while (batch != null && all.addAll(Arrays.stream(batch).map(XidImple::new).toList())) {
        batch = nextBatch();
      }
      return all.toArray(Xid[]::new);
    } catch (XAException | RuntimeException e) {
      failed = true;
      throw e;
    }
  }

  private Xid[] nextBatch() throws XAException {
    try {
      return super.recover(TMNOFLAGS);
    } catch (XAException e) {
      if (e.errorCode == XAException.XAER_INVAL || e.errorCode == XAException.XAER_PROTO) {
        return new Xid[0]; // It has no scan to continue.
      }
      throw e;
    }
  }

  @Override
  public void commit(Xid xid, boolean onePhase) throws XAException {
    try {
      super.commit(xid, onePhase);
      committed.add(new XidImple(xid));
    } catch (XAException e) {
      uncommitted.add(BranchId.of(xid));
      failed |= e.errorCode == XAException.XAER_RMFAIL || e.errorCode == XAException.XA_RETRY;
      throw e;
    }
  }

  /**
   * If the first branch of a decision was rolled back, Narayana rolls back the rest and erases
   * every trace, although some may have committed before a crash. A refusal keeps its record.
   */
  @Override
  public void forget(Xid xid) throws XAException {
    if (uncommitted.contains(BranchId.of(xid))) {
      throw XaErrors.of(
          XAException.XAER_RMFAIL,
          BranchId.of(xid)
              + " was to commit, but was rolled back. Check the data, then discard its transaction");
    }
    super.forget(xid);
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
              + Checks.quote(name)
              + " may have committed that branch. Repair the data, then make it forget the branch";
      LOGGER.log(System.Logger.Level.ERROR, message);
      throw XaErrors.of(XAException.XAER_RMFAIL, message, e);
    }
  }

  boolean hasCommitted(Xid xid) {
    return committed.contains(new XidImple(xid));
  }

  /** Returns whether a scan or a commit failed, so that a branch may still await its decision. */
  boolean hasFailed() {
    return failed;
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
    return other instanceof RoundResource that && name.equals(that.name);
  }

  @Override
  public void close() {
    closed = true;
    try {
      connection.close();
    } catch (Exception e) {
      LOGGER.log(
          System.Logger.Level.WARNING,
          "Cannot close the recovery connection to " + Checks.quote(name) + ": " + e);
    }
  }
}
