package dev.troth.xa.jms;

import static dev.troth.testing.Tables.ACCOUNTS;
import static dev.troth.testing.Tables.accounts;
import static java.util.Map.entry;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.troth.InvalidArgumentException;
import dev.troth.InvalidStateException;
import dev.troth.StoreClosedException;
import dev.troth.StoreFailedException;
import dev.troth.testing.Task;
import jakarta.jms.Message;
import jakarta.transaction.Status;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.apache.activemq.artemis.core.protocol.core.impl.PacketImpl;
import org.apache.activemq.artemis.jms.client.ActiveMQXAConnectionFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ConsumeTest extends BrokerTestBase {

  @Test
  void severalThreadsHandleEachMessageOnceAndKeepTheirConnections() throws Exception {
    String[] texts = IntStream.range(0, 40).mapToObj(i -> "m" + i).toArray(String[]::new);
    artemis.offer(texts);
    long before = artemis.connectionsEver();

    List<Task<Object>> loops =
        List.of(consume(this::countAndForward), consume(this::countAndForward));
    eventually(() -> artemis.waiting() == 0 && artemis.connections() == 2);

    assertThat(artemis.connectionsEver() - before).isEqualTo(2);
    assertHandledOnce(loops.get(0), texts);
    loops.get(1).result();
  }

  @Test
  void aQueueMayBeIdleForLongerThanTheTimeout() throws Exception {
    Task<Object> loop = consumeWithTimeout(this::countAndForward);
    Thread.sleep(2_500);

    artemis.offer("a", "b");

    assertHandledOnce(loop, "a", "b");
  }

  @ParameterizedTest
  @ValueSource(strings = {"MessageConsumer.receiveNoWait", "MessageProducer.send"})
  void aCallThatOutlastsTheTimeoutStaysInItsTransaction(String call) throws Exception {
    artemis.offer("a", "b");
    interception.before(
        call,
        () -> {
          outlastTheTimeout();
          Thread.sleep(300); // Time for the rollback to reach the broker, if nothing held it back.
        });

    assertHandledOnce(consumeWithTimeout(this::countAndForward), "a", "b");
  }

  @Test
  void aHandlerThatOutlastsTheTimeoutGetsItsMessageAgain() throws Exception {
    artemis.offer("a", "b");

    assertHandledOnce(consumeWithTimeout(afterFirstWork(this::outlastTheTimeout)), "a", "b");
  }

  @ParameterizedTest
  @ValueSource(strings = {"checked", "unchecked", "error", "rollback only"})
  void aHandlerThatFailsGetsItsMessageAgain(String how) throws Exception {
    artemis.offer("a", "b");
    Interception.Action fail =
        () -> {
          switch (how) {
            case "checked" -> throw new IOException("injected");
            case "unchecked" -> throw new InvalidArgumentException("injected");
            case "error" -> throw new StackOverflowError("injected");
            default -> manager.setRollbackOnly();
          }
        };

    assertHandledOnce(consume(afterFirstWork(fail)), "a", "b");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "XAConnectionFactory.createXAConnection",
        "XAConnection.createXASession",
        "XASession.createConsumer",
        "XAResource.start",
        "MessageConsumer.receiveNoWait",
        "MessageProducer.send",
        "XAResource.end",
        "XAResource.prepare",
        "XAResource.commit"
      })
  void anErrorInTheClientLosesNothing(String call) throws Exception {
    artemis.offer("a", "b");
    interception.before(call, ConsumeTest::runOutOfHeap);

    // After a failed end, only the broker's own timeout frees the message.
    assertHandledOnce(consumeWithTimeout(this::countAndForward), "a", "b");
  }

  /** With no message waiting, what is dropped is the broker's answer that there is none. */
  @ParameterizedTest(name = "messages are waiting: {0}")
  @ValueSource(booleans = {true, false})
  void aDeliveryThatTheClientDropsLosesNothing(boolean waiting) throws Exception {
    CountDownLatch dropped = new CountDownLatch(1);
    var factory = new ActiveMQXAConnectionFactory("vm://0?consumerWindowSize=0");
    broker = JmsBroker.of(coordinator, "broker", factory);
    factory
        .getServerLocator()
        .addIncomingInterceptor(
            (packet, connection) -> {
              boolean drop =
                  packet.getType() == PacketImpl.SESS_RECEIVE_MSG && dropped.getCount() > 0;
              if (drop) {
                dropped.countDown();
              }
              return !drop;
            });
    if (waiting) {
      artemis.offer("a", "b");
    }
    long before = artemis.connectionsEver();

    Task<Object> loop = consumeWithTimeout(this::countAndForward);
    dropped.await();
    if (!waiting) {
      eventually(() -> artemis.connectionsEver() > before + 1); // It has given up and reconnected.
      artemis.offer("a", "b");
    }

    assertHandledOnce(loop, "a", "b");
  }

  @Test
  void anErrorWhileCleaningUpDoesNotEndTheLoop() throws Exception {
    artemis.offer("a");
    Interception.Action fail =
        () -> {
          interception.before("XAResource.rollback", ConsumeTest::runOutOfHeap);
          interception.before("XAConnection.close", ConsumeTest::runOutOfHeap);
          runOutOfHeap();
        };

    assertHandledOnce(consumeWithTimeout(afterFirstWork(fail)), "a");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "MessageConsumer.receiveNoWait",
        "MessageProducer.send",
        "XAResource.prepare",
        "XAResource.commit"
      })
  void theLoopOutlivesARestartOfTheBroker(String call) throws Exception {
    artemis.offer("a", "b");
    CountDownLatch stopped = new CountDownLatch(1);
    interception.before(
        call,
        () -> {
          artemis.stop();
          stopped.countDown();
        });

    Task<Object> loop = consume(this::countAndForward);
    stopped.await();
    artemis.start();

    assertHandledOnce(loop, "a", "b");
  }

  @Test
  void closeWaitsForTheMessageThatIsBeingHandledAndLeavesTheRest() throws Exception {
    artemis.offer("a", "b");
    CountDownLatch handling = new CountDownLatch(1);
    CountDownLatch proceed = new CountDownLatch(1);
    Task<Object> loop =
        consume(
            message -> {
              handling.countDown();
              proceed.await();
              countAndForward(message);
            });
    handling.await();

    Task<Object> closing = Task.run(broker::close).waitingIn("JmsBroker");
    proceed.countDown();
    closing.result();

    assertThat(accounts(fixture.store())).containsExactly(entry("a", 1L));
    assertThat(artemis.browse("out")).containsExactly("a");
    assertThat(artemis.browse("in")).containsExactly("b");
    loop.result();
  }

  @Test
  void aHandlerMayCloseTheBrokerAndASelectorChoosesTheMessages() throws Exception {
    artemis.offer("a", "b");

    broker.consume(
        session -> session.createConsumer(session.createQueue("in"), "text = 'b'"),
        message -> {
          broker.close();
          countAndForward(message);
        });

    assertThat(artemis.browse("out")).containsExactly("b");
    assertThat(artemis.browse("in")).containsExactly("a");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"XAResource.start", "MessageConsumer.receiveNoWait", "MessageProducer.send"})
  void anInterruptEndsTheLoopAndLosesNothing(String call) throws Exception {
    artemis.offer("a");
    interception.before(call, () -> Thread.currentThread().interrupt());

    boolean stillInterrupted =
        Task.call(
                () -> {
                  manager.setTransactionTimeout(2);
                  broker.consume("in", this::countAndForward);
                  assertThat(manager.getStatus()).isEqualTo(Status.STATUS_NO_TRANSACTION);
                  return Thread.interrupted();
                })
            .result();

    assertThat(stillInterrupted).isTrue();
    assertHandledOnce(consume(this::countAndForward), "a");
  }

  @Test
  void closingTheCoordinatorEndsTheLoopAndKeepsTheMessage() throws Exception {
    artemis.offer("a");

    Task<Object> loop = consume(afterFirstWork(() -> Task.run(coordinator::close).result()));

    assertThat(loop.failure())
        .isInstanceOf(InvalidStateException.class)
        .hasMessageContaining("coordinator is closed");
    assertThat(artemis.browse("in")).containsExactly("a");
    assertThat(artemis.browse("out")).isEmpty();
    assertThat(accounts(fixture.store())).isEmpty();
  }

  @Test
  void closingTheCoordinatorEndsTheLoopWhileTheBrokerIsAway() throws Exception {
    artemis.stop();
    Task<Object> loop = consume(this::countAndForward);

    coordinator.close();

    assertThat(loop.failure()).isInstanceOf(InvalidStateException.class);
    artemis.start();
  }

  @Test
  void anotherThreadsInterruptIsOnlyAFailureOfTheHandler() throws Exception {
    artemis.offer("a");

    Task<Object> loop =
        consume(
            afterFirstWork(
                () -> {
                  throw new ExecutionException(new InterruptedException());
                }));

    assertHandledOnce(loop, "a");
  }

  @Test
  void aStoreThatFailsEndsTheLoopAndKeepsTheMessage() throws Exception {
    artemis.offer("a");
    fixture
        .disk()
        .watch(
            (operation, file) -> {
              throw new IOException("injected");
            });

    assertThat(consume(this::countAndForward).failure()).isInstanceOf(StoreFailedException.class);

    counts = coordinator.session(fixture.crashAndReopen()).table(ACCOUNTS);
    assertHandledOnce(consume(this::countAndForward), "a");
  }

  @Test
  void aClosedStoreEndsTheLoopAndKeepsTheMessage() throws Exception {
    artemis.offer("a");
    fixture.close();

    assertThat(consume(this::countAndForward).failure()).isInstanceOf(StoreClosedException.class);
    assertThat(artemis.browse("in")).containsExactly("a");
  }

  @Test
  void aClassThatCannotBeInitializedEndsTheLoopAndKeepsTheMessage() throws Exception {
    artemis.offer("a");
    Error broken = new NoClassDefFoundError("injected");

    Task<Object> loop =
        consume(
            message -> {
              throw broken;
            });

    assertThat(loop.failure()).isInstanceOf(InvalidStateException.class).hasCause(broken);
    assertThat(artemis.browse("in")).containsExactly("a");
  }

  @Test
  void mistakesThatNoRetryCuresAreThrown() throws Exception {
    JmsBroker.Handler handler = this::countAndForward;
    assertThatThrownBy(() -> broker.consume("nowhere", handler))
        .isInstanceOf(InvalidArgumentException.class)
        .hasMessageContaining("nowhere");
    assertThatThrownBy(
            () -> broker.consume(s -> s.createConsumer(s.createQueue("in"), "= ="), handler))
        .isInstanceOf(InvalidArgumentException.class)
        .hasMessageContaining("InvalidSelector");
    assertThatThrownBy(() -> broker.consume(session -> null, handler))
        .hasMessageContaining("The consumer must not be null");
    assertThatThrownBy(() -> broker.consume("", handler)).hasMessageContaining("must not be empty");
    assertThatThrownBy(
            () -> JmsBroker.of(coordinator, "other", artemis.factory).consume("in", handler))
        .isInstanceOf(InvalidArgumentException.class)
        .hasMessageContaining("No resource is registered as \"other\"");

    manager.begin();
    assertThatThrownBy(() -> broker.consume("in", handler))
        .isInstanceOf(InvalidStateException.class)
        .hasMessageContaining("has a transaction");
    manager.commit();
  }

  /** Sends first, so that a write which the store refuses cannot hide a send that got out. */
  private void countAndForward(Message message) throws Exception {
    String text = message.getBody(String.class);
    broker.send("out", session -> session.createTextMessage(text));
    counts.add(text, 1);
  }

  private JmsBroker.Handler afterFirstWork(Interception.Action action) {
    AtomicBoolean first = new AtomicBoolean(true);
    return message -> {
      countAndForward(message);
      if (first.getAndSet(false)) {
        action.run();
      }
    };
  }

  private Task<Object> consume(JmsBroker.Handler handler) {
    return Task.run(() -> broker.consume("in", handler));
  }

  private Task<Object> consumeWithTimeout(JmsBroker.Handler handler) {
    return Task.run(
        () -> {
          manager.setTransactionTimeout(1);
          broker.consume("in", handler);
        });
  }

  private void assertHandledOnce(Task<Object> loop, String... texts) throws Exception {
    eventually(() -> loop.isDone() || (coordinator.recover() && artemis.waiting() == 0));
    broker.close();
    loop.result();
    eventually(coordinator::recover);
    assertThat(accounts(fixture.store())).containsOnlyKeys(texts);
    assertThat(accounts(fixture.store()).values()).containsOnly(1L);
    assertThat(artemis.browse("out")).containsExactlyInAnyOrder(texts);
    assertThat(artemis.waiting()).isZero();
  }

  private static void runOutOfHeap() {
    throw new OutOfMemoryError("injected");
  }
}
