package dev.troth.xa.internal.narayana;

import com.arjuna.ats.internal.jta.transaction.arjunacore.TransactionImple;
import dev.troth.InvalidStateException;
import dev.troth.Store;
import dev.troth.xa.XaSession;
import dev.troth.xa.XaStore;
import dev.troth.xa.internal.branch.Session;
import jakarta.transaction.HeuristicMixedException;
import jakarta.transaction.HeuristicRollbackException;
import jakarta.transaction.RollbackException;
import jakarta.transaction.Synchronization;
import jakarta.transaction.SystemException;
import jakarta.transaction.Transaction;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.locks.ReentrantLock;
import javax.transaction.xa.XAResource;
import org.jspecify.annotations.Nullable;

/**
 * A transaction as pools and frameworks get it: what they enlist is guarded, and completing it here
 * is known to the manager. Thread-safe.
 */
final class GuardedTransaction implements Transaction {
  private final TransactionImple transaction;
  private final GuardedManager manager;

  /**
   * Guards the sessions. Narayana would start two branches for a resource enlisted twice at once.
   */
  private final ReentrantLock enlisting = new ReentrantLock();

  private final Map<Store, Session> sessions = new HashMap<>();

  GuardedTransaction(TransactionImple transaction, GuardedManager manager) {
    this.transaction = transaction;
    this.manager = manager;
  }

  TransactionImple unguarded() {
    return transaction;
  }

  /** Returns this transaction's session on a store, enlisted. */
  XaSession session(XaStore store) {
    enlisting.lock();
    try {
      Session session =
          sessions.computeIfAbsent(store.store(), unused -> (Session) store.session());
      if (!session.isInBranch()) {
        manager.ensureOpen();
        enlist(session.xaResource());
      }
      return session;
    } finally {
      enlisting.unlock();
    }
  }

  /** Enlists a resource, or throws. */
  void enlist(XAResource resource) {
    try {
      if (!enlistResource(resource)) {
        transaction.setRollbackOnly();
        throw new InvalidStateException(
            resource
                + " refused to join the transaction, which must now be rolled back; Narayana has logged why");
      }
    } catch (RollbackException | SystemException | IllegalStateException e) {
      throw new InvalidStateException(
          "The thread's transaction has timed out, ended or is marked for rollback; roll it back and begin another",
          e);
    }
  }

  @Override
  public boolean enlistResource(@Nullable XAResource resource)
      throws RollbackException, SystemException {
    return transaction.enlistResource(guarded(resource));
  }

  @Override
  public boolean delistResource(@Nullable XAResource resource, int flag) throws SystemException {
    return transaction.delistResource(guarded(resource), flag);
  }

  private static XAResource guarded(@Nullable XAResource resource) throws SystemException {
    if (resource == null) {
      throw new SystemException("The resource must not be null");
    }
    return GuardedResource.around(resource);
  }

  @Override
  public void commit()
      throws RollbackException,
          HeuristicMixedException,
          HeuristicRollbackException,
          SystemException {
    manager.commit(transaction);
  }

  @Override
  public void rollback() throws SystemException {
    manager.rollback(transaction);
  }

  @Override
  public void setRollbackOnly() throws SystemException {
    transaction.setRollbackOnly();
  }

  @Override
  public int getStatus() throws SystemException {
    return transaction.getStatus();
  }

  @Override
  public void registerSynchronization(Synchronization synchronization)
      throws RollbackException, SystemException {
    transaction.registerSynchronization(synchronization);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof GuardedTransaction that && transaction.equals(that.transaction);
  }

  @Override
  public int hashCode() {
    return transaction.hashCode();
  }

  @Override
  public String toString() {
    return transaction.toString();
  }
}
