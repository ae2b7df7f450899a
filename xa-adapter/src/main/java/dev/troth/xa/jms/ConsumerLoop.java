package dev.troth.xa.jms;

import dev.troth.InvalidArgumentException;
import dev.troth.InvalidStateException;
import dev.troth.StoreClosedException;
import dev.troth.StoreDamagedException;
import dev.troth.StoreFailedException;
import dev.troth.TrothException;
import dev.troth.xa.internal.Checks;
import jakarta.jms.JMSException;
import jakarta.jms.JMSSecurityException;
import jakarta.jms.Message;
import jakarta.jms.MessageConsumer;
import jakarta.transaction.NotSupportedException;
import jakarta.transaction.Status;
import jakarta.transaction.SystemException;
import jakarta.transaction.TransactionManager;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * One call of {@code consume}, confined to its thread.
 *
 * <p>With a full heap, cleaning up after a failure can fail too. So a catch block only notes the
 * failure, and the next turn of the loop cleans up, again and again until that succeeds.
 */
final class ConsumerLoop {
  private static final System.Logger LOGGER = System.getLogger("dev.troth.xa");

  private static final long LONGEST_IDLE_MILLIS = 200;
  private static final long FIRST_PAUSE_MILLIS = 100;
  private static final long LONGEST_PAUSE_MILLIS = 5_000;
  private static final int MAX_CAUSES = 20;

  private final TransactionManager transactions;
  private final Enlistments broker;
  private final JmsBroker.SessionFunction<MessageConsumer> newConsumer;
  private final JmsBroker.Handler handler;
  private final CountDownLatch closed;

  private @Nullable BrokerConnection connection;
  private @Nullable MessageConsumer consumer;
  private boolean everAccepted;
  private boolean interrupted;
  private long idleMillis = 1;
  private long pauseMillis = FIRST_PAUSE_MILLIS;

  /** What the next turn must clean up after. */
  private @Nullable Throwable failure;

  /** A failure that no retry can cure. */
  private @Nullable TrothException fatal;

  ConsumerLoop(
      TransactionManager transactions,
      Enlistments broker,
      JmsBroker.SessionFunction<MessageConsumer> newConsumer,
      JmsBroker.Handler handler,
      CountDownLatch closed) {
    this.transactions = transactions;
    this.broker = broker;
    this.newConsumer = newConsumer;
    this.handler = handler;
    this.closed = closed;
  }

  void requireNoTransaction() {
    if (hasTransaction()) {
      throw new InvalidStateException(
          "This thread has a transaction, but consume begins one for each message; end it first");
    }
  }

  void run() {
    try {
      while (!mustStop()) {
        try {
          if (failure == null) {
            consumeOne();
          } else {
            resumeAfter(failure);
          }
        } catch (Throwable e) {
          failure = e;
        }
      }
      release();
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
    if (fatal != null) {
      throw fatal;
    }
  }

  /** Clears the thread's interrupt, with which a client could neither roll back nor close. */
  private boolean mustStop() {
    interrupted |=
        Thread.interrupted()
            || isInterrupt(failure)
            || (connection != null && isInterrupt(connection.failure()));
    return interrupted || fatal != null || closed.getCount() == 0;
  }

  private void consumeOne() throws Exception {
    BrokerConnection current = connection == null ? connect() : connection;
    connection = current;
    MessageConsumer source = consumer == null ? subscribe(current) : consumer;
    begin();
    Message message = enlist(current).receive(source);
    if (message == null) {
      transactions.rollback();
      boolean unused = closed.await(idleMillis, TimeUnit.MILLISECONDS);
      idleMillis = Math.min(2 * idleMillis, LONGEST_IDLE_MILLIS);
    } else {
      idleMillis = 1;
      handler.handle(message);
      transactions.commit();
    }
    // A commit also returns if it has left the broker's branch to recovery.
    failure = current.failure();
    if (failure == null) {
      pauseMillis = FIRST_PAUSE_MILLIS;
    }
  }

  private BrokerConnection connect() throws JMSException, NotSupportedException, SystemException {
    begin(); // While the broker is away, nothing else would show that the coordinator is closed.
    transactions.rollback();
    try {
      return broker.connect();
    } catch (JMSSecurityException e) {
      giveUpUnlessEverAccepted(e);
      throw e;
    }
  }

  private MessageConsumer subscribe(BrokerConnection current) throws JMSException {
    MessageConsumer created;
    try {
      created = Checks.present(newConsumer.apply(current.session()), "The consumer");
    } catch (JMSException | RuntimeException e) {
      // The type does not tell a refusal from an outage: for a missing queue, Artemis has none.
      if (current.isUsable()) {
        giveUpUnlessEverAccepted(e);
      }
      throw e;
    }
    current.startDelivery();
    consumer = created;
    everAccepted = true;
    return created;
  }

  private void giveUpUnlessEverAccepted(Exception refusal) {
    if (!everAccepted && !isInterrupt(refusal)) {
      fatal =
          new InvalidArgumentException(
              broker + " cannot create the consumer: " + Checks.quote(refusal.toString()), refusal);
    }
  }

  private void begin() throws NotSupportedException {
    try {
      transactions.begin();
    } catch (SystemException e) {
      fatal = new InvalidStateException("Cannot begin a transaction: " + e.getMessage(), e);
      throw fatal;
    }
  }

  private BrokerBranch enlist(BrokerConnection current) {
    try {
      return broker.enlistConsumer(current);
    } catch (InvalidArgumentException unregistered) {
      fatal = unregistered;
      throw unregistered;
    }
  }

  private void resumeAfter(Throwable cause) throws InterruptedException {
    fatal = incurable(cause);
    try {
      release();
    } finally {
      if (!mustStop()) {
        warnAndPause(cause);
      }
    }
    failure = null;
  }

  private void warnAndPause(Throwable cause) throws InterruptedException {
    LOGGER.log(
        System.Logger.Level.WARNING,
        broker + " has a consumer that failed, and will try again in " + pauseMillis + " ms",
        cause);
    boolean unused = closed.await(pauseMillis, TimeUnit.MILLISECONDS);
    pauseMillis = Math.min(2 * pauseMillis, LONGEST_PAUSE_MILLIS);
  }

  /** Rolls back before it closes, since a broker keeps the branch of a closed session. */
  private void release() {
    try {
      if (hasTransaction()) {
        transactions.rollback();
      }
    } catch (SystemException | IllegalStateException e) {
      LOGGER.log(System.Logger.Level.DEBUG, "A consumer's transaction had ended otherwise", e);
      leaveTransaction();
    }
    if (connection != null) {
      connection.close(); // Repeated after an Error: an open consumer would keep its messages.
    }
    connection = null;
    consumer = null;
  }

  private void leaveTransaction() {
    try {
      transactions.suspend();
    } catch (SystemException e) {
      throw new InvalidStateException("Cannot take the thread out of its transaction", e);
    }
  }

  private boolean hasTransaction() {
    return broker.status() != Status.STATUS_NO_TRANSACTION;
  }

  /** Clients wrap an {@code InterruptedException}, and leave the thread's flag cleared. */
  private static boolean isInterrupt(@Nullable Throwable thrown) {
    // Below one of these two lies the failure of another thread.
    return find(InterruptedException.class, thrown) != null
        && find(ExecutionException.class, thrown) == null
        && find(CompletionException.class, thrown) == null;
  }

  /** Returns what to throw if a retry would only use up the message's delivery attempts. */
  private static @Nullable TrothException incurable(Throwable thrown) {
    if (find(NoClassDefFoundError.class, thrown) != null) {
      return new InvalidStateException(
          "A class is missing, or failed to initialize, as it can with a full heap; start the JVM again",
          thrown);
    }
    TrothException failed = find(StoreFailedException.class, thrown);
    failed = failed == null ? find(StoreDamagedException.class, thrown) : failed;
    return failed == null ? find(StoreClosedException.class, thrown) : failed;
  }

  private static <T> @Nullable T find(Class<T> type, @Nullable Throwable thrown) {
    Throwable cause = thrown;
    for (int depth = 0; cause != null && depth < MAX_CAUSES; depth++) {
      if (type.isInstance(cause)) {
        return type.cast(cause);
      }
      cause = cause.getCause();
    }
    return null;
  }
}
