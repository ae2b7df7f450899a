package dev.troth.xa.jms;

import dev.troth.InvalidArgumentException;
import dev.troth.InvalidStateException;
import dev.troth.StoreClosedException;
import dev.troth.StoreFailedException;
import dev.troth.xa.Coordinator;
import dev.troth.xa.RecoverySource;
import dev.troth.xa.internal.Checks;
import jakarta.jms.JMSException;
import jakarta.jms.Message;
import jakarta.jms.MessageConsumer;
import jakarta.jms.MessageProducer;
import jakarta.jms.Session;
import jakarta.jms.XAConnectionFactory;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/**
 * Receives from a broker and sends to it inside a coordinator's transactions. Thread-safe.
 *
 * <p>Outside a branch, an XA session may acknowledge and send with no transaction at all. So this
 * class makes those calls itself, and only while the session's branch is active.
 */
@SuppressWarnings("exports") // A module that uses this class requires jakarta.messaging itself.
public final class JmsBroker implements AutoCloseable {
  private final Coordinator coordinator;
  private final Enlistments enlistments;
  private final CountDownLatch closed = new CountDownLatch(1);
  private final Set<Thread> consumers = ConcurrentHashMap.newKeySet();

  /** Does the work for one message, on the thread that called {@code consume}. */
  @FunctionalInterface
  public interface Handler {
    /**
     * Handles a message inside its transaction, which it must not commit or roll back itself.
     *
     * @throws Exception to roll the transaction back, so that the broker delivers the message again
     */
    void handle(Message message) throws Exception;
  }

  /**
   * Creates something from a session, on the thread that called the broker. It must not keep the
   * session, or receive or send by itself.
   */
  @FunctionalInterface
  public interface SessionFunction<T> {
    /** Returns the consumer, producer or message. */
    T apply(Session session) throws JMSException;
  }

  private JmsBroker(Coordinator coordinator, String name, XAConnectionFactory factory) {
    this.coordinator = coordinator;
    this.enlistments = new Enlistments(coordinator, name, factory);
  }

  /**
   * Reaches a broker with a new connection for each round of recovery. Register the result with
   * {@link Coordinator.Builder#resource}.
   */
  public static RecoverySource recoverySource(XAConnectionFactory factory) {
    Checks.present(factory, "The connection factory");
    return () -> {
      BrokerConnection connection = BrokerConnection.open(factory);
      return new RecoverySource.Link(connection.resource(), connection);
    };
  }

  /**
   * Wraps a broker, without connecting to it yet.
   *
   * @param name the name under which this broker's {@link #recoverySource} is registered
   */
  public static JmsBroker of(Coordinator coordinator, String name, XAConnectionFactory factory) {
    return new JmsBroker(
        Checks.present(coordinator, "The coordinator"),
        Checks.present(name, "The name"),
        Checks.present(factory, "The connection factory"));
  }

  /** Consumes from the queue of this name. See {@link #consume(SessionFunction, Handler)}. */
  public void consume(String queue, Handler handler) {
    checkQueue(queue);
    consume(session -> session.createConsumer(session.createQueue(queue)), handler);
  }

  /**
   * Receives and handles messages on the calling thread, each in a transaction of its own, until
   * this broker is closed or the thread is interrupted. A message leaves the broker if and only if
   * its handler's work commits. After any other failure than those below, an {@code Error} too, it
   * rolls back, logs a warning, pauses and connects again.
   *
   * @param consumer creates the consumer, again for each new connection
   * @throws InvalidArgumentException if the coordinator has no resource of this broker's name, or
   *     the broker refuses the credentials, destination or selector before it has ever accepted
   *     them in this call
   * @throws InvalidStateException if the thread has a transaction, the coordinator is closed, or a
   *     class cannot be loaded or initialized
   * @throws StoreFailedException if a store that the handler uses has failed; open it again
   * @throws StoreClosedException if such a store is closed
   */
  public void consume(SessionFunction<MessageConsumer> consumer, Handler handler) {
    ConsumerLoop loop =
        new ConsumerLoop(
            coordinator.transactionManager(),
            enlistments,
            Checks.present(consumer, "The consumer"),
            Checks.present(handler, "The handler"),
            closed);
    loop.requireNoTransaction();
    try {
      // Added before the loop reads the latch, so close either waits for it or stops it.
      consumers.add(Thread.currentThread());
      loop.run();
    } finally {
      consumers.remove(Thread.currentThread());
    }
  }

  /** Sends to the queue of this name. See {@link #send(SessionFunction, SessionFunction)}. */
  public void send(String queue, SessionFunction<Message> message) throws JMSException {
    checkQueue(queue);
    send(session -> session.createProducer(session.createQueue(queue)), message);
  }

  /**
   * Sends a message in the calling thread's transaction: it is delivered if and only if that
   * commits. After a failure the transaction can only roll back.
   *
   * @param producer creates the producer, which has the destination and is closed after the send
   * @throws InvalidArgumentException if the coordinator has no resource of this broker's name
   * @throws InvalidStateException if the thread has no active transaction, as after a timeout, or
   *     this broker was closed before the transaction first used it
   * @throws JMSException if the broker cannot be reached, or refuses
   */
  public void send(SessionFunction<MessageProducer> producer, SessionFunction<Message> message)
      throws JMSException {
    enlistments.send(
        Checks.present(producer, "The producer"), Checks.present(message, "The message"));
  }

  /**
   * Stops the consumers, and closes each connection once its transaction is over. Unless a handler
   * calls it, it waits for the consumers to finish the messages that they are handling, without
   * limit and despite interrupts. Closing twice does nothing.
   */
  @Override
  public void close() {
    closed.countDown();
    enlistments.close();
    if (!consumers.contains(Thread.currentThread())) {
      awaitConsumers();
    }
  }

  /** Polls, because a consumer that leaves with a full heap may be unable to signal. */
  private void awaitConsumers() {
    boolean interrupted = false;
    while (!consumers.isEmpty()) {
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(5));
      interrupted |= Thread.interrupted();
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  private static void checkQueue(String queue) {
    if (Checks.present(queue, "The queue").isEmpty()) {
      throw new InvalidArgumentException("The queue's name must not be empty");
    }
  }
}
