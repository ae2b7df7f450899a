package dev.troth.xa.internal.branch;

import static javax.transaction.xa.XAException.XAER_INVAL;
import static javax.transaction.xa.XAException.XAER_RMFAIL;
import static javax.transaction.xa.XAResource.TMENDRSCAN;
import static javax.transaction.xa.XAResource.TMFAIL;
import static javax.transaction.xa.XAResource.TMJOIN;
import static javax.transaction.xa.XAResource.TMNOFLAGS;
import static javax.transaction.xa.XAResource.TMRESUME;
import static javax.transaction.xa.XAResource.TMSTARTRSCAN;
import static javax.transaction.xa.XAResource.TMSUCCESS;
import static javax.transaction.xa.XAResource.TMSUSPEND;

import java.time.Duration;
import javax.transaction.xa.XAException;
import javax.transaction.xa.XAResource;
import javax.transaction.xa.Xid;
import org.jspecify.annotations.Nullable;

/**
 * A session's XAResource: checks the arguments, and lets nothing but an XAException out.
 *
 * <p>It has identity equality and is not Serializable, since Narayana would otherwise log a
 * detached copy and trust it at recovery.
 */
public final class StoreResource implements XAResource {
  /** Thrown when there is no heap or stack left to make another. */
  @SuppressWarnings("StaticAssignmentOfThrowable")
  private static final XAException EXHAUSTED = XaErrors.exhausted();

  private final ResourceManager manager;
  private final Association association;
  private final int defaultTimeout;
  private volatile int timeout;

  private interface Query<T> {
    T run() throws XAException;
  }

  private interface Command {
    void run(BranchId id) throws XAException;
  }

  StoreResource(ResourceManager manager, Association association, int defaultTimeout) {
    this.manager = manager;
    this.association = association;
    this.defaultTimeout = defaultTimeout;
    this.timeout = defaultTimeout;
  }

  /** Returns a name that is this store's for ever, and not that of a new one in its place. */
  public String name() {
    return "troth:" + manager.store().id();
  }

  @Override
  public void start(Xid xid, int flags) throws XAException {
    try {
      if (flags != TMNOFLAGS && flags != TMJOIN && flags != TMRESUME) {
        throw wrongFlags("start", flags, "TMNOFLAGS, TMJOIN or TMRESUME");
      }
      start(xid, flags, Duration.ofSeconds(timeout));
    } catch (Error e) {
      throw EXHAUSTED;
    }
  }

  /** Gives a new branch a timeout that need not be a whole number of seconds. */
  public void start(Xid xid, int flags, Duration timeLeft) throws XAException {
    command(
        "start",
        xid,
        id -> {
          association.ensureFreeFor(id);
          switch (flags) {
            case TMJOIN -> manager.join(id, association);
            case TMRESUME -> manager.resume(id, association);
            default -> manager.start(id, association, timeLeft);
          }
        });
  }

  /** Returns whether a branch still takes data calls. Never waits. */
  public boolean isActive(Xid xid) {
    try {
      return manager.isActive(BranchId.of(xid));
    } catch (XAException malformed) {
      return false;
    }
  }

  public boolean isOpen() {
    return manager.store().isOpen();
  }

  @Override
  public void end(Xid xid, int flags) throws XAException {
    try {
      if (flags != TMSUCCESS && flags != TMFAIL && flags != TMSUSPEND) {
        throw wrongFlags("end", flags, "TMSUCCESS, TMFAIL or TMSUSPEND");
      }
      command("end", xid, id -> manager.end(id, association, flags));
    } catch (Error e) {
      throw EXHAUSTED;
    }
  }

  @Override
  public int prepare(Xid xid) throws XAException {
    try {
      return query("prepare", () -> manager.prepare(BranchId.of(xid)));
    } catch (Error e) {
      throw EXHAUSTED;
    }
  }

  @Override
  public void commit(Xid xid, boolean onePhase) throws XAException {
    try {
      command("commit", xid, onePhase ? manager::commitOnePhase : manager::commit);
    } catch (Error e) {
      throw EXHAUSTED;
    }
  }

  @Override
  public void rollback(Xid xid) throws XAException {
    try {
      command("rollback", xid, manager::rollback);
    } catch (Error e) {
      throw EXHAUSTED;
    }
  }

  @Override
  public void forget(Xid xid) throws XAException {
    try {
      command("forget", xid, manager::forget);
    } catch (Error e) {
      throw EXHAUSTED;
    }
  }

  @Override
  public Xid[] recover(int flags) throws XAException {
    try {
      if ((flags & ~(TMSTARTRSCAN | TMENDRSCAN)) != 0) {
        throw wrongFlags("recover", flags, "TMSTARTRSCAN, TMENDRSCAN, both or neither");
      }
      return query(
          "recover", (flags & TMSTARTRSCAN) != 0 ? manager::recover : manager::continueScan);
    } catch (Error e) {
      throw EXHAUSTED;
    }
  }

  @Override
  public boolean isSameRM(@Nullable XAResource other) {
    return other instanceof StoreResource that && manager.isSameAs(that.manager);
  }

  @Override
  public int getTransactionTimeout() {
    return timeout;
  }

  @Override
  public boolean setTransactionTimeout(int seconds) throws XAException {
    if (seconds < 0) {
      throw XaErrors.of(XAER_INVAL, "A timeout must be zero or more seconds, but is " + seconds);
    }
    timeout = seconds == 0 ? defaultTimeout : seconds;
    return true;
  }

  @Override
  public String toString() {
    return "XAResource of " + name();
  }

  private static void command(String name, Xid xid, Command command) throws XAException {
    query(
        name,
        () -> {
          command.run(BranchId.of(xid));
          return name;
        });
  }

  /** Narayana takes an unchecked exception from a one-phase commit for success. */
  private static <T> T query(String name, Query<T> query) throws XAException {
    try {
      return query.run();
    } catch (RuntimeException | Error e) {
      throw XaErrors.of(XAER_RMFAIL, "The store could not carry out " + name, e);
    }
  }

  private static XAException wrongFlags(String call, int flags, String allowed) {
    return XaErrors.of(
        XAER_INVAL, call + " takes " + allowed + ", not 0x" + Integer.toHexString(flags));
  }
}
