package dev.troth.xa.internal.narayana;

import com.arjuna.ats.arjuna.common.Uid;
import com.arjuna.ats.arjuna.coordinator.TransactionReaper;
import com.arjuna.ats.internal.jta.transaction.arjunacore.TransactionImple;
import com.arjuna.ats.internal.jta.transaction.arjunacore.TransactionManagerImple;
import com.arjuna.ats.internal.jta.transaction.arjunacore.TransactionSynchronizationRegistryImple;
import dev.troth.InvalidStateException;
import jakarta.transaction.HeuristicMixedException;
import jakarta.transaction.HeuristicRollbackException;
import jakarta.transaction.InvalidTransactionException;
import jakarta.transaction.NotSupportedException;
import jakarta.transaction.RollbackException;
import jakarta.transaction.Status;
import jakarta.transaction.Synchronization;
import jakarta.transaction.SystemException;
import jakarta.transaction.Transaction;
import jakarta.transaction.TransactionManager;
import jakarta.transaction.TransactionSynchronizationRegistry;
import jakarta.transaction.UserTransaction;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import javax.transaction.xa.XAResource;
import org.jspecify.annotations.Nullable;

/**
 * Narayana's transaction manager, with an end: it knows what is in flight, so that closing can wait
 * for that, and afterwards it keeps away from calls that would start Narayana's threads again.
 */
public final class GuardedManager implements TransactionManager, UserTransaction {
  private static final System.Logger LOGGER = System.getLogger("dev.troth.xa");
  private static final String CLOSED = "The coordinator is closed";

  private final TransactionManager manager = new TransactionManagerImple();
  private final TransactionSynchronizationRegistry registry =
      new TransactionSynchronizationRegistryImple();

  /** The transactions that have not completed. */
  private final Map<TransactionImple, GuardedTransaction> live = new ConcurrentHashMap<>();

  /** Calls that begin or complete a transaction. Counted before {@link #closed} is read. */
  private final AtomicInteger calls = new AtomicInteger();

  private volatile boolean closed;

  /** Uids grow, so these tell this manager's transactions from an earlier or later one's. */
  private final Uid startedAt = new Uid();

  private volatile @Nullable Uid endedAt;

  GuardedManager() {}

  @Override
  public void begin() throws NotSupportedException, SystemException {
    calls.incrementAndGet();
    try {
      if (closed) {
        throw new SystemException(CLOSED);
      }
      TransactionImple left = TransactionImple.getTransaction();
      if (left != null && left.get_uid().lessThan(startedAt)) {
        manager.suspend(); // An earlier coordinator rolled it back when it closed.
      }
      manager.begin();
      track(TransactionImple.getTransaction());
    } finally {
      calls.decrementAndGet();
    }
  }

  private void track(TransactionImple transaction) {
    live.put(transaction, new GuardedTransaction(transaction, this));
    registry.registerInterposedSynchronization(
        new Synchronization() {
          @Override
          public void beforeCompletion() {}

          @Override
          public void afterCompletion(int status) {
            live.remove(transaction);
          }
        });
  }

  @Override
  public void commit()
      throws RollbackException,
          HeuristicMixedException,
          HeuristicRollbackException,
          SystemException {
    TransactionImple transaction = TransactionImple.getTransaction();
    calls.incrementAndGet();
    try {
      if (closed) {
        leaveToClose(transaction);
        throw new RollbackException(CLOSED + ", and has rolled the transaction back");
      }
      manager.commit();
    } catch (RuntimeException | Error e) {
      clearIfWrecked(transaction);
      throw e;
    } finally {
      calls.decrementAndGet();
    }
  }

  @Override
  public void rollback() throws SystemException {
    TransactionImple transaction = TransactionImple.getTransaction();
    calls.incrementAndGet();
    try {
      if (closed) {
        leaveToClose(transaction);
      } else {
        manager.rollback();
      }
    } catch (RuntimeException | Error e) {
      clearIfWrecked(transaction);
      throw e;
    } finally {
      calls.decrementAndGet();
    }
  }

  /** Commits a transaction, whichever thread it belongs to. */
  void commit(TransactionImple transaction)
      throws RollbackException,
          HeuristicMixedException,
          HeuristicRollbackException,
          SystemException {
    calls.incrementAndGet();
    try {
      transaction.commit();
    } catch (RuntimeException | Error e) {
      clearUnlessRefused(transaction, e);
      throw e;
    } finally {
      calls.decrementAndGet();
    }
  }

  /** Rolls back a transaction, whichever thread it belongs to. */
  void rollback(TransactionImple transaction) throws SystemException {
    calls.incrementAndGet();
    try {
      transaction.rollback();
    } catch (RuntimeException | Error e) {
      clearUnlessRefused(transaction, e);
      throw e;
    } finally {
      calls.decrementAndGet();
    }
  }

  /** A transaction refuses these calls at once while another thread is completing it. */
  private void clearUnlessRefused(TransactionImple transaction, Throwable failure) {
    if (!(failure instanceof IllegalStateException)) {
      clearIfWrecked(transaction);
    }
  }

  private void leaveToClose(@Nullable TransactionImple transaction) throws SystemException {
    Uid end = endedAt;
    if (transaction == null || (end != null && end.lessThan(transaction.get_uid()))) {
      throw new IllegalStateException(CLOSED + ", and this thread has no transaction of it");
    }
    manager.suspend();
  }

  private void clearIfWrecked(@Nullable TransactionImple transaction) {
    if (transaction != null && !isActive(transaction) && live.remove(transaction) != null) {
      Wreck.clear(transaction, status(transaction));
    }
  }

  @Override
  public int getStatus() throws SystemException {
    return manager.getStatus();
  }

  @Override
  public @Nullable Transaction getTransaction() {
    return current();
  }

  private @Nullable GuardedTransaction current() {
    TransactionImple transaction = TransactionImple.getTransaction();
    if (transaction == null) {
      return null;
    }
    GuardedTransaction known = live.get(transaction);
    return known == null ? new GuardedTransaction(transaction, this) : known;
  }

  @Override
  public void setRollbackOnly() throws SystemException {
    manager.setRollbackOnly();
  }

  @Override
  public void setTransactionTimeout(int seconds) throws SystemException {
    if (seconds < 0) { // Narayana would ignore it.
      throw new SystemException("A timeout must be zero or more seconds, but is " + seconds);
    }
    manager.setTransactionTimeout(seconds);
  }

  @Override
  public @Nullable Transaction suspend() throws SystemException {
    Transaction transaction = current();
    manager.suspend();
    return transaction;
  }

  @Override
  public void resume(@Nullable Transaction transaction)
      throws InvalidTransactionException, SystemException {
    manager.resume(transaction instanceof GuardedTransaction own ? own.unguarded() : transaction);
  }

  TransactionSynchronizationRegistry registry() {
    return registry;
  }

  void ensureOpen() {
    if (closed) {
      throw new InvalidStateException(CLOSED + "; start a new one");
    }
  }

  /** Returns the thread's transaction, or null if it has none or that is over. */
  @Nullable GuardedTransaction unfinished() {
    TransactionImple transaction = TransactionImple.getTransaction();
    if (transaction == null) {
      return null;
    }
    int status = status(transaction);
    return status == Status.STATUS_COMMITTED || status == Status.STATUS_ROLLEDBACK
        ? null
        : live.get(transaction);
  }

  /** Enlists a resource in the thread's transaction, or throws. */
  void enlist(XAResource resource) {
    ensureOpen();
    GuardedTransaction transaction = current();
    if (transaction == null) {
      throw new InvalidStateException(
          "This thread has no transaction to enlist in; begin one first");
    }
    transaction.enlist(resource);
  }

  /** Returns when no transaction is left, and Narayana's threads for timeouts are gone. */
  void close() {
    closed = true;
    Uninterruptibly.until(
        () -> {
          // Read first: a begin that is still under way may yet add a transaction.
          boolean idle = calls.get() == 0;
          live.keySet().forEach(this::rollBackIfActive);
          // A rollback needs no log, and one that a timeout began may have been cut short.
          return idle
              && live.keySet().stream()
                  .allMatch(left -> status(left) == Status.STATUS_ROLLING_BACK);
        },
        () -> Thread.sleep(5));
    TransactionReaper.terminate(false);
    endedAt = new Uid();
  }

  private static boolean isActive(TransactionImple transaction) {
    int status = status(transaction);
    return status == Status.STATUS_ACTIVE || status == Status.STATUS_MARKED_ROLLBACK;
  }

  private static int status(TransactionImple transaction) {
    try {
      return transaction.getStatus();
    } catch (SystemException e) {
      return Status.STATUS_UNKNOWN;
    }
  }

  private void rollBackIfActive(TransactionImple transaction) {
    try {
      if (isActive(transaction)) {
        transaction.rollback();
      }
    } catch (SystemException | RuntimeException | Error e) {
      if (status(transaction) == Status.STATUS_ROLLING_BACK) {
        clearIfWrecked(transaction);
      }
      LOGGER.log(
          System.Logger.Level.DEBUG,
          "A transaction ended otherwise while the coordinator closed",
          e);
    }
  }
}
