package dev.troth.xa.internal.narayana;

import static javax.transaction.xa.XAException.XAER_INVAL;
import static javax.transaction.xa.XAException.XAER_NOTA;
import static javax.transaction.xa.XAException.XAER_PROTO;
import static javax.transaction.xa.XAException.XAER_RMERR;
import static javax.transaction.xa.XAException.XAER_RMFAIL;
import static javax.transaction.xa.XAException.XA_HEURCOM;
import static javax.transaction.xa.XAException.XA_HEURHAZ;
import static javax.transaction.xa.XAException.XA_HEURMIX;
import static javax.transaction.xa.XAException.XA_HEURRB;
import static javax.transaction.xa.XAException.XA_RBBASE;
import static javax.transaction.xa.XAException.XA_RBEND;
import static javax.transaction.xa.XAException.XA_RETRY;
import static javax.transaction.xa.XAResource.TMENDRSCAN;
import static javax.transaction.xa.XAResource.TMNOFLAGS;
import static javax.transaction.xa.XAResource.TMSTARTRSCAN;
import static javax.transaction.xa.XAResource.XA_OK;

import com.arjuna.ats.jta.xa.XidImple;
import dev.troth.xa.internal.Checks;
import dev.troth.xa.internal.branch.XaErrors;
import java.util.LinkedHashMap;
import java.util.Map;
import javax.transaction.xa.XAException;
import javax.transaction.xa.XAResource;
import javax.transaction.xa.Xid;
import org.jspecify.annotations.Nullable;

/**
 * Calls on a resource that may throw anything. An unchecked exception, an Error or a code that XA
 * does not define for the call comes out as {@code XAER_RMFAIL}: the branch's state is not known.
 */
final class GuardedResource {
  private final @Nullable String name;
  private final XAResource resource;

  interface Query<T> {
    T run() throws XAException;
  }

  interface Command {
    void run() throws XAException;
  }

  GuardedResource(@Nullable String name, XAResource resource) {
    this.name = name;
    this.resource = resource;
  }

  static boolean isRollback(int code) {
    return code >= XA_RBBASE && code <= XA_RBEND;
  }

  /** Returns whether an answer to a commit says that the branch did not, or not wholly, commit. */
  static boolean contradictsCommit(int code) {
    return isRollback(code) || code == XA_HEURRB || code == XA_HEURMIX || code == XA_HEURHAZ;
  }

  /**
   * Commits a prepared branch. A heuristic commit is forgotten at once, or else recovery would
   * later find a branch with no decision, and report that it should have been rolled back.
   */
  void commit(Xid xid) throws XAException {
    try {
      command(() -> resource.commit(xid, false));
    } catch (XAException e) {
      if (e.errorCode != XA_HEURCOM) {
        throw e;
      }
      forget(xid);
    }
  }

  void rollback(Xid xid) throws XAException {
    command(() -> resource.rollback(xid));
  }

  /** Succeeds too if the resource manager has nothing to forget. */
  void forget(Xid xid) throws XAException {
    try {
      command(() -> resource.forget(xid));
    } catch (XAException e) {
      if (e.errorCode != XAER_NOTA) {
        throw XaErrors.of(XAER_RMFAIL, this + " did not forget a heuristic outcome", e);
      }
    }
  }

  /** Reads a scan to its end. The keys are copies, and the values are the resource's own Xids. */
  Map<XidImple, Xid> scan() throws XAException {
    return query(
        () -> {
          Map<XidImple, Xid> listed = new LinkedHashMap<>();
          // Some drivers give the whole list at every call.
          boolean grew = add(resource.recover(TMSTARTRSCAN), listed);
          while (grew) {
            grew = add(continueScan(), listed);
          }
          try {
            add(resource.recover(TMENDRSCAN), listed);
          } catch (XAException e) {
            // The list was complete before this call.
          }
          return listed;
        });
  }

  private Xid @Nullable [] continueScan() throws XAException {
    try {
      return resource.recover(TMNOFLAGS);
    } catch (XAException e) {
      if (e.errorCode == XAER_INVAL || e.errorCode == XAER_PROTO) {
        return null; // It has no scan to continue.
      }
      throw e;
    }
  }

  private static boolean add(Xid @Nullable [] batch, Map<XidImple, Xid> listed) {
    int before = listed.size();
    if (batch != null) {
      for (Xid xid : batch) {
        listed.putIfAbsent(new XidImple(xid), xid);
      }
    }
    return listed.size() > before;
  }

  boolean isSameRM(XAResource other) throws XAException {
    return query(() -> resource.equals(other) || resource.isSameRM(other));
  }

  void command(Command command) throws XAException {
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
    } catch (Throwable e) {
      throw failed(e);
    }
  }

  XAException failed(Throwable cause) {
    return XaErrors.of(
        XAER_RMFAIL, this + " failed without saying what became of the branch", cause);
  }

  private static boolean isDefined(int code) {
    return isRollback(code)
        || (code >= XA_RETRY && code <= XA_HEURHAZ)
        || (code >= XAER_RMFAIL && code <= XAER_RMERR);
  }

  @Override
  public String toString() {
    return "XAResource of " + (name == null ? resource.getClass().getName() : Checks.quote(name));
  }
}
