package dev.troth.xa.internal.narayana;

import com.arjuna.ats.arjuna.common.Uid;
import dev.troth.InvalidStateException;
import dev.troth.Store;
import dev.troth.TransactionTimeoutException;
import dev.troth.TrothException;
import dev.troth.Workspace;
import dev.troth.xa.XaStore;
import dev.troth.xa.internal.Mutex;
import dev.troth.xa.internal.branch.Session;
import dev.troth.xa.internal.branch.XaErrors;
import jakarta.transaction.HeuristicMixedException;
import jakarta.transaction.HeuristicRollbackException;
import jakarta.transaction.RollbackException;
import jakarta.transaction.Status;
import jakarta.transaction.Synchronization;
import jakarta.transaction.SystemException;
import jakarta.transaction.Transaction;
import java.util.HashMap;
import java.util.Map;
import javax.transaction.xa.XAResource;
import org.jspecify.annotations.Nullable;

/** A transaction as pools and frameworks get it, with its sessions. Thread-safe. */
final class GuardedTransaction implements Transaction {
  private final GuardedManager manager;
  private final Progress progress = new Progress();
  private final OwnedAction action = new OwnedAction(this, progress);
  private final Enlistments enlistments;
  private final Completion completion;

  /**
   * Guards the sessions. Narayana would start two branches for a resource enlisted twice at once.
   */
  private final Mutex enlisting = new Mutex();

  private final Map<Store, Session> sessions = new HashMap<>();

  /** A thread that is done with it, though Narayana may not know that yet. Set without a call. */
  volatile @Nullable Thread leftBy;

  GuardedTransaction(GuardedManager manager, LiveTransactions live, int timeoutSeconds) {
    this.manager = manager;
    this.enlistments = new Enlistments(progress, timeoutSeconds, live.sourceNames);
    this.completion = new Completion(action, enlistments, live);
  }

  boolean belongsTo(GuardedManager other) {
    return manager == other;
  }

  Uid uid() {
    return action.get_uid();
  }

  OwnedAction action() {
    return action;
  }

  Progress progress() {
    return progress;
  }

  Enlistments enlistments() {
    return enlistments;
  }

  Completion completion() {
    return completion;
  }

  /** Returns this transaction's session on a store, enlisted. */
  Session session(XaStore store) {
    ensureNotGivenUp();
    return enlisting.call(
        () -> {
          Session session =
              sessions.computeIfAbsent(store.store(), unused -> (Session) store.session());
          if (!session.isInBranch() || progress.enlistmentFailed) {
            enlist(null, session.xaResource());
          }
          return session;
        });
  }

  /**
   * Returns the branch's own transaction in a store. The session would read outside the branch if
   * another thread rolled it back meanwhile.
   */
  Workspace workspace(XaStore store) {
    Workspace branch = session(store).branch();
    if (branch == null) {
      throw refusal(null);
    }
    return branch;
  }

  /** Enlists a resource, or throws. */
  void enlist(@Nullable String name, XAResource resource) {
    try {
      if (!enlistResource(name, resource)) {
        ensureNotGivenUp();
        setRollbackOnly();
        throw invalidState(
            resource + " refused to join the transaction, which must now be rolled back",
            enlistments.wrap(name, resource).refusal());
      }
    } catch (RollbackException | SystemException | IllegalStateException e) {
      throw refusal(e);
    }
  }

  private void ensureNotGivenUp() {
    completion.expireIfDue();
    if (progress.isGivenUp()) {
      throw refusal(null);
    }
  }

  private TrothException refusal(@Nullable Exception cause) {
    String advice = "; call rollback, and begin another";
    if (progress.reason() == Progress.Reason.TIMEOUT) {
      return new TransactionTimeoutException(completion.whyGivenUp() + advice);
    }
    String state =
        progress.isGivenUp()
            ? completion.whyGivenUp()
            : "The thread's transaction has ended or is marked for rollback";
    return invalidState(state + advice, cause);
  }

  private static InvalidStateException invalidState(String message, @Nullable Exception cause) {
    if (cause == null) {
      return new InvalidStateException(message);
    }
    return new InvalidStateException(message + " (" + XaErrors.describe(cause) + ")", cause);
  }

  @Override
  public boolean enlistResource(@Nullable XAResource resource)
      throws RollbackException, SystemException {
    return enlistResource(null, present(resource));
  }

  private boolean enlistResource(@Nullable String name, XAResource resource)
      throws RollbackException, SystemException {
    if (getStatus() == Status.STATUS_MARKED_ROLLBACK) {
      throw new RollbackException("The transaction has timed out or is marked for rollback");
    }
    StackRoom.ensure();
    try {
      return action.jta().enlistResource(enlistments.wrap(name, resource));
    } catch (Error e) {
      progress.enlistmentFailed = true;
      throw e;
    }
  }

  @Override
  public boolean delistResource(@Nullable XAResource resource, int flag) throws SystemException {
    try {
      return action.jta().delistResource(enlistments.wrap(null, present(resource)), flag);
    } catch (Error e) {
      progress.enlistmentFailed = true;
      throw e;
    }
  }

  private static XAResource present(@Nullable XAResource resource) throws SystemException {
    if (resource == null) {
      throw new SystemException("The resource must not be null");
    }
    return resource;
  }

  @Override
  public void commit()
      throws RollbackException,
          HeuristicMixedException,
          HeuristicRollbackException,
          SystemException {
    if (manager.isClosed() && !completion.isBeingCompleted()) {
      progress.giveUp(Progress.Reason.CLOSE);
    }
    completion.commit();
  }

  @Override
  public void rollback() {
    completion.rollback();
  }

  @Override
  public void setRollbackOnly() throws SystemException {
    if (!progress.isGivenUp()) { // Narayana would wait for a rollback that is under way.
      action.jta().setRollbackOnly();
    }
  }

  @Override
  public int getStatus() {
    return completion.status();
  }

  @Override
  public void registerSynchronization(Synchronization synchronization)
      throws RollbackException, SystemException {
    action.jta().registerSynchronization(synchronization);
  }

  @Override
  public String toString() {
    return action.jta().toString();
  }
}
