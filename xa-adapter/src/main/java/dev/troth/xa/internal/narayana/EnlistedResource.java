package dev.troth.xa.internal.narayana;

import static dev.troth.xa.internal.narayana.GuardedResource.contradictsCommit;
import static dev.troth.xa.internal.narayana.GuardedResource.isRollback;
import static javax.transaction.xa.XAException.XAER_NOTA;
import static javax.transaction.xa.XAException.XAER_PROTO;
import static javax.transaction.xa.XAException.XAER_RMERR;
import static javax.transaction.xa.XAException.XAER_RMFAIL;
import static javax.transaction.xa.XAException.XA_HEURHAZ;
import static javax.transaction.xa.XAException.XA_HEURRB;
import static javax.transaction.xa.XAException.XA_RBCOMMFAIL;
import static javax.transaction.xa.XAException.XA_RBROLLBACK;
import static javax.transaction.xa.XAException.XA_RETRY;

import com.arjuna.ats.jta.resources.LastResourceCommitOptimisation;
import com.arjuna.ats.jta.xa.XidImple;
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
 * A resource in one transaction, as Narayana sees it. It passes on only codes that lead Narayana to
 * do the right thing, and remembers how far its branch has come. Thread-safe.
 */
class EnlistedResource implements XAResourceWrapper {
  /** What is known of the branch, for the clean-up after the transaction. */
  private enum State {
    NONE,
    STARTED,
    /** It works in another resource's branch. */
    JOINED,
    /** It has answered a prepare, a commit or a rollback, perhaps with an error. */
    ANSWERED,
    COMMITTED,
    ROLLED_BACK
  }

  /**
   * @param name logged with the decision, so that recovery knows whose scan counts
   * @param usedDirectly whether the application works on the connection with no pool in between
   */
  record Source(@Nullable String name, XAResource resource, boolean usedDirectly) {}

  private final Source source;
  private final XAResource resource;
  private final GuardedResource guarded;
  private final Enlistments all;
  private final Progress progress;
  private volatile @Nullable Xid branch;
  private volatile State state = State.NONE;
  private volatile boolean onePhaseTried;
  private volatile boolean endFailed;
  private volatile @Nullable XAException refusal;

  private EnlistedResource(Source source, Enlistments all) {
    this.source = source;
    this.resource = source.resource;
    this.guarded = new GuardedResource(source.name, resource);
    this.all = all;
    this.progress = all.progress();
  }

  /** Keeps the marker by which Narayana gives a resource its place in the commit. */
  static EnlistedResource of(Source source, Enlistments all) {
    if (source.resource instanceof LastResourceCommitOptimisation) {
      return new OnlyOnePhase(source, all);
    }
    if (source.resource instanceof FirstResource) {
      return new First(source, all);
    }
    return source.resource instanceof LastResource
        ? new Last(source, all)
        : new EnlistedResource(source, all);
  }

  /** Keeps every code: Narayana takes none for success here, and retries a duplicate Xid. */
  @Override
  public void start(Xid xid, int flags) throws XAException {
    State before = state;
    if (before == State.NONE || flags == TMNOFLAGS) {
      branch = xid;
      state = flags == TMNOFLAGS ? State.STARTED : State.JOINED;
    }
    try {
      if (resource instanceof StoreResource store) {
        store.start(xid, flags, all.timeLeft());
      } else {
        if (flags == TMNOFLAGS) {
          offerTimeout();
        }
        resource.start(xid, flags);
      }
    } catch (XAException e) {
      if (!isStore()) {
        state = before; // Its connection may be working for someone else.
      }
      refusal = e;
      throw e;
    } catch (RuntimeException | Error e) {
      XAException failure = guarded.failed(e);
      refusal = failure;
      throw failure;
    }
  }

  /** Returns why a start failed, which Narayana only logs, or null. */
  @Nullable XAException refusal() {
    return refusal;
  }

  private void offerTimeout() {
    try {
      setTransactionTimeout(all.timeoutSeconds());
    } catch (XAException e) {
      // Not every resource manager has timeouts, and the coordinator's own still holds.
    }
  }

  @Override
  public void end(Xid xid, int flags) throws XAException {
    if (waitsForTheApplication()) {
      return;
    }
    try {
      guarded.command(() -> resource.end(xid, flags));
    } catch (XAException e) {
      endFailed = true;
      // Only after a rollback code does Narayana go on to roll the branch back.
      throw isRollback(e.errorCode)
          ? e
          : XaErrors.of(XA_RBCOMMFAIL, this + " could not end the branch", e);
    }
  }

  @Override
  public int prepare(Xid xid) throws XAException {
    try {
      int vote = guarded.query(() -> answer(() -> resource.prepare(xid)));
      state = vote == XA_RDONLY ? State.ROLLED_BACK : state;
      return vote;
    } catch (XAException e) {
      throw e.errorCode == XA_RETRY ? guarded.failed(e) : e;
    }
  }

  @Override
  public void commit(Xid xid, boolean onePhase) throws XAException {
    if (onePhase) {
      commitInOnePhase(xid);
    } else {
      commitPrepared(xid);
    }
  }

  /**
   * After most codes Narayana would give the branch up, and roll back the others if it is the
   * first. So it hears only two: {@code XAER_RMFAIL} leaves the branch to recovery, and {@code
   * XA_HEURHAZ} also tells the application. After both it commits the rest and keeps the decision.
   */
  private void commitPrepared(Xid xid) throws XAException {
    progress.decided();
    try {
      // Even if recovery has committed the branch meanwhile: a driver stays in it until this call.
      guarded.commit(xid);
      state = State.COMMITTED;
    } catch (XAException e) {
      if (state == State.COMMITTED) {
        return;
      }
      if (!contradictsCommit(e.errorCode) || (isRollback(e.errorCode) && isStillPrepared(xid))) {
        throw XaErrors.of(XAER_RMFAIL, this + " has yet to commit, and recovery will retry", e);
      }
      progress.contradicted = true;
      throw XaErrors.of(XA_HEURHAZ, this + " says that it did not commit the branch", e);
    }
  }

  private boolean isStillPrepared(Xid xid) {
    try {
      return guarded.scan().containsKey(new XidImple(xid));
    } catch (XAException e) {
      return false;
    }
  }

  private void commitInOnePhase(Xid xid) throws XAException {
    if (!progress.beginDeciding()) {
      tryRollback(xid);
      throw XaErrors.of(XA_RBROLLBACK, "The transaction was given up before it could commit");
    }
    progress.onePhaseTried = true;
    onePhaseTried = true;
    try {
      complete(() -> resource.commit(xid, true));
    } catch (XAException e) {
      throw afterFailedOnePhaseCommit(xid, e);
    }
    state = State.COMMITTED;
    if (!(this instanceof OnlyOnePhase)) { // Other branches still depend on the log.
      progress.decided();
    }
  }

  private XAException afterFailedOnePhaseCommit(Xid xid, XAException failure) {
    int code = failure.errorCode;
    if (isRollback(code) || code == XA_HEURRB) {
      progress.refused();
    } else if (code == XAER_RMERR || code == XAER_PROTO || code == XA_RETRY) {
      // Narayana takes these for a rollback, but drivers also give them for a lost answer. Then a
      // branch that the resource manager no longer knows may have committed.
      if (!tryRollback(xid, code == XAER_PROTO)) {
        return guarded.failed(failure);
      }
      progress.refused();
    } else if (code == XAER_RMFAIL) {
      // This frees the locks if the commit never arrived, and cannot undo one that did.
      tryRollback(xid);
      if (isStore() && state == State.ROLLED_BACK) { // A store does not say so of a committed one.
        progress.refused();
        return XaErrors.of(XA_RBROLLBACK, this + " could not commit, and rolled back", failure);
      }
    }
    return failure;
  }

  /** Returns whether the resource manager answered that it no longer has the branch. */
  private boolean tryRollback(Xid xid) {
    return tryRollback(xid, true);
  }

  private boolean tryRollback(Xid xid, boolean unknownCounts) {
    try {
      rollBackOrThrow(xid);
      return true;
    } catch (XAException e) {
      return (unknownCounts && e.errorCode == XAER_NOTA) || isRollback(e.errorCode);
    }
  }

  @Override
  public void rollback(Xid xid) throws XAException {
    boolean cannotCommit = endFailed && state == State.STARTED;
    try {
      rollBackOrThrow(xid);
    } catch (XAException e) {
      // Narayana would call the outcome unknown, although the branch was never asked to prepare.
      if (!cannotCommit) {
        throw e;
      }
    }
  }

  private void rollBackOrThrow(Xid xid) throws XAException {
    if (waitsForTheApplication()) {
      return;
    }
    try {
      complete(() -> resource.rollback(xid));
      state = State.ROLLED_BACK;
    } catch (XAException e) {
      // Narayana takes this for a heuristic outcome, but recovery can still roll the branch back.
      throw e.errorCode == XAER_RMERR ? guarded.failed(e) : e;
    }
  }

  private void complete(GuardedResource.Command call) throws XAException {
    guarded.query(
        () ->
            answer(
                () -> {
                  call.run();
                  return XA_OK;
                }));
  }

  /**
   * A call that ran out of heap or stack counts as not made, so the branch is still to be freed.
   */
  private int answer(GuardedResource.Query<Integer> call) throws XAException {
    State next = State.ANSWERED;
    try {
      return call.run();
    } catch (VirtualMachineError e) {
      next = state;
      throw e;
    } finally {
      state = next;
    }
  }

  /**
   * Once its branch has ended, a connection commits each statement or message by itself. An
   * application that has not noticed the timeout would so store half of its transaction.
   */
  boolean waitsForTheApplication() {
    return source.usedDirectly && !isStore() && all.isApplicationUnaware();
  }

  /**
   * Rolls back a branch that Narayana has not reached, and returns whether nothing is left to try.
   * A prepared branch of another resource manager is left to recovery: its connection may have
   * other work by now, which PostgreSQL's driver would commit.
   */
  boolean rollBackIfLeftOver() {
    Xid xid = branch;
    State now = state;
    boolean leftOver =
        now == State.STARTED || now == State.JOINED || (now == State.ANSWERED && isStore());
    boolean mayRollBack = progress.isGivenUp() || onePhaseTried;
    if (xid == null || !leftOver || !mayRollBack || waitsForTheApplication()) {
      return true;
    }
    try {
      end(xid, TMFAIL);
    } catch (XAException e) {
      // It had ended already, or says that it is rolled back.
    }
    if (now == State.JOINED) {
      state = State.ROLLED_BACK;
      return true;
    }
    return tryRollback(xid)
        || (resource instanceof StoreResource store ? !store.isOpen() : state == State.ANSWERED);
  }

  boolean isStore() {
    return resource instanceof StoreResource;
  }

  boolean isJoined() {
    return state == State.JOINED;
  }

  /** Returns whether this is a store's branch that still takes calls. */
  boolean isActiveInStore() {
    Xid xid = branch;
    return xid != null && resource instanceof StoreResource store && store.isActive(xid);
  }

  boolean owns(XidImple xid) {
    return state != State.JOINED && xid.equals(branch);
  }

  boolean hasCommitted() {
    return state == State.COMMITTED;
  }

  void noteCommitByRecovery() {
    state = State.COMMITTED;
  }

  @Override
  public void forget(Xid xid) throws XAException {
    guarded.forget(xid);
  }

  @Override
  public Xid[] recover(int flags) throws XAException {
    return guarded.query(() -> resource.recover(flags));
  }

  @Override
  public boolean isSameRM(XAResource other) throws XAException {
    return guarded.isSameRM(other instanceof EnlistedResource that ? that.resource : other);
  }

  @Override
  public int getTransactionTimeout() throws XAException {
    return guarded.query(resource::getTransactionTimeout);
  }

  @Override
  public boolean setTransactionTimeout(int seconds) throws XAException {
    return guarded.query(() -> resource.setTransactionTimeout(seconds));
  }

  @Override
  public XAResource getResource() {
    return resource;
  }

  @Override
  public @Nullable String getJndiName() {
    return source.name;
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
  public String toString() {
    return guarded.toString();
  }

  private static final class First extends EnlistedResource implements FirstResource {
    First(Source source, Enlistments all) {
      super(source, all);
    }
  }

  private static final class Last extends EnlistedResource implements LastResource {
    Last(Source source, Enlistments all) {
      super(source, all);
    }
  }

  private static final class OnlyOnePhase extends EnlistedResource
      implements LastResourceCommitOptimisation {
    OnlyOnePhase(Source source, Enlistments all) {
      super(source, all);
    }
  }
}
