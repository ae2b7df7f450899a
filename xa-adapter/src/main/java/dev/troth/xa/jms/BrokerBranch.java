package dev.troth.xa.jms;

import static javax.transaction.xa.XAResource.XA_OK;

import dev.troth.InvalidStateException;
import dev.troth.xa.internal.Checks;
import dev.troth.xa.internal.branch.XaErrors;
import jakarta.jms.JMSException;
import jakarta.jms.Message;
import jakarta.jms.MessageConsumer;
import jakarta.jms.MessageProducer;
import jakarta.jms.Session;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.ReentrantLock;
import javax.transaction.xa.XAException;
import javax.transaction.xa.XAResource;
import javax.transaction.xa.Xid;
import org.jspecify.annotations.Nullable;

/**
 * One transaction's use of a connection. Thread-safe.
 *
 * <p>Every receive and send lies wholly between {@code start} and {@code end}: it holds the lock,
 * which {@code end} needs too. No code of the application runs under that lock, because it could
 * wait for the coordinator while the coordinator waits in {@code end}.
 */
final class BrokerBranch implements XAResource {
  static final String NOT_ACTIVE =
      "The thread's transaction has timed out, ended or is marked for rollback; roll it back and begin another";

  private static final String NO_ANSWER = "The broker did not answer a receive in time";

  private final BrokerConnection connection;
  private final XAResource resource;
  private final ReentrantLock lock = new ReentrantLock();

  /** The branch, from its start until its end. Guarded by the lock. */
  private @Nullable Xid active;

  private final AtomicReference<Receiving> receiving = new AtomicReference<>(Receiving.NO);

  private enum Receiving {
    NO,
    YES,
    /**
     * Closing may still send an acknowledgement, which must not arrive after the branch's end. So
     * the branch is never ended, and the broker's own timeout rolls it back.
     */
    ABORTED
  }

  private interface Query<T> {
    T run() throws XAException;
  }

  private interface Command {
    void run() throws XAException;
  }

  BrokerBranch(BrokerConnection connection) {
    this.connection = connection;
    this.resource = connection.resource();
  }

  /**
   * Does not wait for a message. A timed receive of Artemis asks a second time when its wait is
   * over, and if the client had dropped the first message, acknowledges that one with the second.
   */
  @Nullable Message receive(MessageConsumer consumer) throws JMSException {
    lock.lock();
    try {
      requireActive();
      receiving.set(Receiving.YES);
      return consumer.receiveNoWait();
    } finally {
      receiving.compareAndSet(Receiving.YES, Receiving.NO);
      lock.unlock();
    }
  }

  /** Frees a thread that is stuck in {@link #receive}, where Artemis waits without any limit. */
  void abortReceive() {
    if (receiving.compareAndSet(Receiving.YES, Receiving.ABORTED)) {
      connection.fail(new InvalidStateException(NO_ANSWER));
      connection.close();
    }
  }

  void send(
      JmsBroker.SessionFunction<MessageProducer> newProducer,
      JmsBroker.SessionFunction<Message> newMessage)
      throws JMSException {
    Session session = connection.session();
    try (MessageProducer producer = Checks.present(newProducer.apply(session), "The producer")) {
      Message message = Checks.present(newMessage.apply(session), "The message");
      lock.lock();
      try {
        requireActive();
        producer.send(message);
      } finally {
        lock.unlock();
      }
    }
  }

  private void requireActive() {
    if (active == null) {
      throw new InvalidStateException(NOT_ACTIVE);
    }
  }

  @Override
  public void start(Xid xid, int flags) throws XAException {
    lock.lock();
    try {
      command(() -> resource.start(xid, flags));
      active = xid;
    } finally {
      lock.unlock();
    }
  }

  @Override
  public void end(Xid xid, int flags) throws XAException {
    lock.lock();
    try {
      active = null;
      if (receiving.get() == Receiving.ABORTED) {
        throw XaErrors.of(XAException.XA_RBTIMEOUT, NO_ANSWER);
      }
      command(() -> resource.end(xid, flags));
    } finally {
      lock.unlock();
    }
  }

  @Override
  public int prepare(Xid xid) throws XAException {
    return query(() -> resource.prepare(xid));
  }

  @Override
  public void commit(Xid xid, boolean onePhase) throws XAException {
    command(() -> resource.commit(xid, onePhase));
  }

  @Override
  public void rollback(Xid xid) throws XAException {
    if (receiving.get() != Receiving.ABORTED) {
      command(() -> resource.rollback(xid));
    }
  }

  @Override
  public void forget(Xid xid) throws XAException {
    command(() -> resource.forget(xid));
  }

  @Override
  public Xid[] recover(int flags) throws XAException {
    return query(() -> resource.recover(flags));
  }

  /** Never joins another session's branch, which could be ended without this lock. */
  @Override
  public boolean isSameRM(XAResource other) {
    return other == this;
  }

  @Override
  public int getTransactionTimeout() throws XAException {
    return query(resource::getTransactionTimeout);
  }

  @Override
  public boolean setTransactionTimeout(int seconds) throws XAException {
    return query(() -> resource.setTransactionTimeout(seconds));
  }

  private void command(Command command) throws XAException {
    query(
        () -> {
          command.run();
          return XA_OK;
        });
  }

  /** The coordinator hides many failures from the application, so the connection is told here. */
  private <T> T query(Query<T> query) throws XAException {
    try {
      return query.run();
    } catch (XAException | RuntimeException | Error e) {
      connection.fail(e);
      throw e;
    }
  }
}
