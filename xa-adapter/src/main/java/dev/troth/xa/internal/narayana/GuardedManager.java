package dev.troth.xa.internal.narayana;

import com.arjuna.ats.internal.jta.transaction.arjunacore.TransactionManagerImple;
import dev.troth.InvalidStateException;
import dev.troth.xa.internal.narayana.Progress.Reason;
import jakarta.transaction.HeuristicMixedException;
import jakarta.transaction.HeuristicRollbackException;
import jakarta.transaction.InvalidTransactionException;
import jakarta.transaction.NotSupportedException;
import jakarta.transaction.RollbackException;
import jakarta.transaction.Status;
import jakarta.transaction.SystemException;
import jakarta.transaction.Transaction;
import jakarta.transaction.TransactionManager;
import jakarta.transaction.TransactionSynchronizationRegistry;
import jakarta.transaction.UserTransaction;
import java.util.List;
import javax.transaction.xa.XAResource;
import org.jspecify.annotations.Nullable;

/** Ties transactions to threads, and ends them all when the coordinator closes. Thread-safe. */
public final class GuardedManager implements TransactionManager, UserTransaction {
  private static final String CLOSED = "The coordinator is closed";

  private final TransactionManagerImple threads = new TransactionManagerImple();
  private final TransactionSynchronizationRegistry registry = new GuardedRegistry(this);
  private final LiveTransactions live;
  private final Timeouts timeouts;
  private final int defaultTimeoutSeconds;
  private volatile boolean closed;

  GuardedManager(LiveTransactions live, int defaultTimeoutSeconds) {
    this.live = live;
    this.timeouts = new Timeouts(live);
    this.defaultTimeoutSeconds = defaultTimeoutSeconds;
  }

  void start() {
    timeouts.start();
  }

  @Override
  public void begin() throws NotSupportedException, SystemException {
    if (closed) {
      throw new SystemException(CLOSED);
    }
    if (current() != null) {
      throw new NotSupportedException(
          "This thread has a transaction already; end or suspend that first");
    }
    dropEarlierCoordinatorsTransaction();
    int seconds = threads.getTimeout();
    GuardedTransaction transaction =
        new GuardedTransaction(this, live, seconds == 0 ? defaultTimeoutSeconds : seconds);
    Thread thread = Thread.currentThread();
    Progress progress = transaction.progress();
    try {
      live.add(transaction);
      transaction.action().beginOnThisThread();
      if (closed) { // Close may have missed it.
        transaction.rollback();
        throw new SystemException(CLOSED);
      }
    } catch (SystemException | RuntimeException | Error e) {
      progress.abandoned = true;
      transaction.leftBy = thread;
      throw e;
    }
  }

  private void dropEarlierCoordinatorsTransaction() {
    GuardedTransaction earlier = OwnedAction.ofThisThread();
    if (earlier != null) {
      earlier.action().leaveThisThread();
      if (earlier.progress().isGivenUp()) {
        earlier.rollback();
      }
    }
  }

  @Override
  public void commit()
      throws RollbackException,
          HeuristicMixedException,
          HeuristicRollbackException,
          SystemException {
    GuardedTransaction transaction = required();
    Thread thread = Thread.currentThread();
    Progress progress = transaction.progress();
    try {
      if (!progress.isCommitted()) { // It may have been, through the Transaction.
        transaction.commit();
      }
    } finally {
      progress.abandoned = true;
      transaction.leftBy = thread;
      try {
        current();
      } catch (RuntimeException | Error e) {
        // This must not take the place of the outcome. The thread's next call leaves it.
      }
    }
  }

  @Override
  public void rollback() {
    GuardedTransaction transaction = required();
    Thread thread = Thread.currentThread();
    Progress progress = transaction.progress();
    try {
      transaction.rollback();
    } finally {
      progress.abandoned = true;
      transaction.leftBy = thread;
      current();
    }
  }

  @Override
  public int getStatus() {
    GuardedTransaction transaction = current();
    return transaction == null ? Status.STATUS_NO_TRANSACTION : transaction.getStatus();
  }

  @Override
  public @Nullable Transaction getTransaction() {
    return current();
  }

  /** Returns the thread's transaction of this coordinator, or null. */
  @Nullable GuardedTransaction current() {
    GuardedTransaction transaction = OwnedAction.ofThisThread();
    if (transaction != null && Thread.currentThread().equals(transaction.leftBy)) {
      transaction.action().leaveThisThread();
      if (live.contains(transaction.uid())) {
        timeouts.wake(); // An Error kept this thread from cleaning up.
      }
      transaction.leftBy = null;
      return null;
    }
    return transaction != null && transaction.belongsTo(this) ? transaction : null;
  }

  /** Returns the thread's transaction, or throws as JTA says. */
  GuardedTransaction required() {
    GuardedTransaction transaction = current();
    if (transaction == null) {
      throw new IllegalStateException(
          closed
              ? CLOSED + ", and this thread has no transaction of it"
              : "This thread has no transaction");
    }
    return transaction;
  }

  @Override
  public void setRollbackOnly() throws SystemException {
    required().setRollbackOnly();
  }

  @Override
  public void setTransactionTimeout(int seconds) throws SystemException {
    if (seconds < 0) { // Narayana would ignore it.
      throw new SystemException("A timeout must be zero or more seconds, but is " + seconds);
    }
    threads.setTransactionTimeout(seconds);
  }

  @Override
  public @Nullable Transaction suspend() throws SystemException {
    GuardedTransaction transaction = current();
    if (transaction != null) {
      threads.suspend();
      transaction.enlistments().user = null;
    }
    return transaction;
  }

  @Override
  public void resume(@Nullable Transaction transaction)
      throws InvalidTransactionException, SystemException {
    if (current() != null) {
      throw new IllegalStateException(
          "This thread has a transaction already; end or suspend that first");
    }
    if (transaction instanceof GuardedTransaction own && own.belongsTo(this)) {
      dropEarlierCoordinatorsTransaction();
      threads.resume(own.action().jta());
      own.enlistments().user = Thread.currentThread();
    } else if (transaction != null) {
      throw new InvalidTransactionException(transaction + " was not begun by this coordinator");
    }
  }

  TransactionSynchronizationRegistry registry() {
    return registry;
  }

  boolean isClosed() {
    return closed;
  }

  void ensureOpen() {
    if (closed) {
      throw new InvalidStateException(CLOSED + "; start a new one");
    }
  }

  /** Enlists a resource in the thread's transaction, or throws. */
  void enlist(String name, XAResource resource) {
    ensureOpen();
    GuardedTransaction transaction = current();
    if (transaction == null) {
      throw new InvalidStateException(
          "This thread has no transaction to enlist in; begin one first");
    }
    transaction.enlist(name, resource);
  }

  /** Returns whether the caller is a callback of a transaction that is completing. */
  boolean isCompletingOnThisThread() {
    return live.all().stream().anyMatch(transaction -> transaction.completion().isWorkingHere());
  }

  /**
   * Rolls back the active transactions, and waits for those that are completing as long as some do
   * complete. Returns whether any is stuck. Those, and the caller's own, can then no longer begin
   * to commit.
   */
  boolean close() {
    closed = true;
    for (GuardedTransaction transaction : live.all()) {
      if (!transaction.completion().isBeingCompleted()) {
        transaction.progress().giveUp(Reason.CLOSE);
      }
    }
    timeouts.wake();
    boolean stuck = false;
    for (GuardedTransaction transaction : List.copyOf(live.all())) {
      stuck = stuck || !live.await(() -> isOver(transaction));
    }
    for (GuardedTransaction transaction : live.all()) {
      transaction.progress().giveUp(Reason.CLOSE);
      if (transaction.progress().isGivenUp() && !isOver(transaction)) {
        transaction.enlistments().rollBackStores();
      }
    }
    timeouts.stop(stuck);
    return stuck;
  }

  private boolean isOver(GuardedTransaction transaction) {
    return !live.contains(transaction.uid()) || transaction.completion().isWorkingHere();
  }
}
