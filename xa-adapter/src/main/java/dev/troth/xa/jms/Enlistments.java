package dev.troth.xa.jms;

import dev.troth.InvalidStateException;
import dev.troth.xa.Coordinator;
import dev.troth.xa.internal.Checks;
import jakarta.jms.JMSException;
import jakarta.jms.Message;
import jakarta.jms.MessageProducer;
import jakarta.jms.XAConnectionFactory;
import jakarta.transaction.Status;
import jakarta.transaction.Synchronization;
import jakarta.transaction.SystemException;
import jakarta.transaction.TransactionSynchronizationRegistry;
import java.util.Deque;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.function.IntConsumer;

/**
 * Gives each transaction one branch in a broker. A consumer brings its own connection. Any other
 * transaction takes an idle one or opens one, and gives it back if it commits. Thread-safe.
 */
final class Enlistments {
  private final Coordinator coordinator;
  private final TransactionSynchronizationRegistry registry;
  private final String name;
  private final XAConnectionFactory factory;
  private final Deque<BrokerConnection> idle = new ConcurrentLinkedDeque<>();
  private volatile boolean closed;

  Enlistments(Coordinator coordinator, String name, XAConnectionFactory factory) {
    this.coordinator = coordinator;
    this.registry = coordinator.synchronizationRegistry();
    this.name = name;
    this.factory = factory;
  }

  BrokerConnection connect() throws JMSException {
    return BrokerConnection.open(factory);
  }

  /** Makes a consumer's connection that of the thread's transaction. */
  BrokerBranch enlistConsumer(BrokerConnection connection) {
    BrokerBranch branch = enlist(connection);
    afterCompletion(status -> branch.abortReceive()); // Only a timeout completes it that early.
    return branch;
  }

  private BrokerBranch enlist(BrokerConnection connection) {
    BrokerBranch branch = new BrokerBranch(connection);
    coordinator.enlist(name, branch);
    registry.putResource(this, branch);
    return branch;
  }

  void send(
      JmsBroker.SessionFunction<MessageProducer> producer,
      JmsBroker.SessionFunction<Message> message)
      throws JMSException {
    requireActiveTransaction();
    try {
      branch().send(producer, message);
    } catch (JMSException | RuntimeException | Error e) {
      markForRollback(); // The message may or may not be in the branch.
      throw e;
    }
    requireActiveTransaction();
  }

  private void markForRollback() {
    try {
      registry.setRollbackOnly();
    } catch (IllegalStateException rolledBack) {
      // A timeout came first.
    }
  }

  private void requireActiveTransaction() {
    int status = status();
    if (status == Status.STATUS_NO_TRANSACTION) {
      throw new InvalidStateException("This thread has no transaction to send in; begin one first");
    }
    if (status != Status.STATUS_ACTIVE) {
      throw new InvalidStateException(BrokerBranch.NOT_ACTIVE);
    }
  }

  /** Returns the JTA status of the calling thread. */
  int status() {
    try {
      return coordinator.transactionManager().getStatus();
    } catch (SystemException e) {
      throw new InvalidStateException("Cannot tell whether the thread has a transaction", e);
    }
  }

  private BrokerBranch branch() throws JMSException {
    if (registry.getResource(this) instanceof BrokerBranch branch) {
      return branch;
    }
    BrokerConnection connection = take();
    try {
      afterCompletion(status -> giveBack(connection, status));
    } catch (IllegalStateException e) {
      connection.close();
      throw new InvalidStateException(BrokerBranch.NOT_ACTIVE, e);
    } catch (RuntimeException | Error e) {
      connection.close();
      throw e;
    }
    return enlist(connection);
  }

  private BrokerConnection take() throws JMSException {
    if (closed) {
      throw new InvalidStateException(this + " is closed");
    }
    for (BrokerConnection next = idle.poll(); next != null; next = idle.poll()) {
      if (next.isUsable()) {
        return next;
      }
      next.close();
    }
    return connect();
  }

  /** After a rollback, which may be a timeout's, the sender may still be using the session. */
  private void giveBack(BrokerConnection connection, int status) {
    if (status != Status.STATUS_COMMITTED || connection.failure() != null) {
      connection.close();
      return;
    }
    idle.push(connection);
    if (closed) {
      close();
    }
  }

  private void afterCompletion(IntConsumer action) {
    registry.registerInterposedSynchronization(
        new Synchronization() {
          @Override
          public void beforeCompletion() {}

          @Override
          public void afterCompletion(int status) {
            action.accept(status);
          }
        });
  }

  void close() {
    closed = true;
    for (BrokerConnection next = idle.poll(); next != null; next = idle.poll()) {
      next.close();
    }
  }

  @Override
  public String toString() {
    return "The broker " + Checks.quote(name);
  }
}
