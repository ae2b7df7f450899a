package dev.troth.xa.internal.narayana;

import com.arjuna.ats.internal.jta.transaction.arjunacore.TransactionSynchronizationRegistryImple;
import jakarta.transaction.Status;
import jakarta.transaction.Synchronization;
import jakarta.transaction.SystemException;
import jakarta.transaction.TransactionSynchronizationRegistry;
import org.jspecify.annotations.Nullable;

/** Narayana's registry, with the manager's status. Narayana hears of a timeout only later. */
final class GuardedRegistry implements TransactionSynchronizationRegistry {
  private final TransactionSynchronizationRegistry registry =
      new TransactionSynchronizationRegistryImple();
  private final GuardedManager manager;

  GuardedRegistry(GuardedManager manager) {
    this.manager = manager;
  }

  @Override
  public @Nullable Object getTransactionKey() {
    GuardedTransaction transaction = manager.current();
    return transaction == null ? null : transaction.uid();
  }

  @Override
  public void putResource(Object key, @Nullable Object value) {
    manager.required();
    registry.putResource(key, value);
  }

  @Override
  public @Nullable Object getResource(Object key) {
    manager.required();
    return registry.getResource(key);
  }

  @Override
  public void registerInterposedSynchronization(Synchronization synchronization) {
    manager.required();
    registry.registerInterposedSynchronization(synchronization);
  }

  @Override
  public int getTransactionStatus() {
    return manager.getStatus();
  }

  @Override
  public void setRollbackOnly() {
    try {
      manager.setRollbackOnly();
    } catch (SystemException e) {
      throw new IllegalStateException("The transaction could not be marked for rollback", e);
    }
  }

  @Override
  public boolean getRollbackOnly() {
    GuardedTransaction transaction = manager.required();
    return transaction.progress().isGivenUp()
        || transaction.getStatus() == Status.STATUS_MARKED_ROLLBACK;
  }
}
