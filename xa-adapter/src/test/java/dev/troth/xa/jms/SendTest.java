package dev.troth.xa.jms;

import static dev.troth.testing.Tables.accounts;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.troth.InvalidArgumentException;
import dev.troth.InvalidStateException;
import jakarta.jms.JMSException;
import jakarta.jms.MessageProducer;
import jakarta.transaction.RollbackException;
import jakarta.transaction.Transaction;
import org.junit.jupiter.api.Test;

class SendTest extends BrokerTestBase {

  @Test
  void messagesAreDeliveredIfAndOnlyIfTheTransactionCommits() throws Exception {
    beginAndSend("dropped");
    manager.rollback();
    beginAndSend("a");
    send("b");
    assertThat(artemis.browse("out")).isEmpty();
    manager.commit();

    assertThat(artemis.browse("out")).containsExactly("a", "b");
    assertThat(accounts(fixture.store())).containsOnlyKeys("a");
  }

  @Test
  void transactionsInTurnShareOneConnection() throws Exception {
    long before = artemis.connectionsEver();
    for (int i = 0; i < 5; i++) {
      beginAndSend("m" + i);
      manager.commit();
    }
    assertThat(artemis.connectionsEver() - before).isEqualTo(1);
  }

  @Test
  void aSuspendedTransactionKeepsItsOwnMessages() throws Exception {
    beginAndSend("outer");
    Transaction outer = manager.suspend();
    beginAndSend("inner");
    manager.commit();
    manager.resume(outer);
    send("outer again");
    manager.rollback();

    assertThat(artemis.browse("out")).containsExactly("inner");
  }

  @Test
  void theProducerSetsHowAMessageIsSent() throws Exception {
    beginAndSend("ordinary");
    broker.send(
        session -> {
          MessageProducer producer = session.createProducer(session.createQueue("out"));
          producer.setPriority(9);
          return producer;
        },
        session -> session.createTextMessage("urgent"));
    manager.commit();

    assertThat(artemis.browse("out")).containsExactly("urgent", "ordinary");
  }

  @Test
  void aSendAfterTheTimeoutIsRefused() throws Exception {
    manager.setTransactionTimeout(1);
    manager.begin();
    outlastTheTimeout();

    assertThatThrownBy(() -> send("late"))
        .isInstanceOf(InvalidStateException.class)
        .hasMessageContaining("timed out");
    manager.rollback();
    assertThat(artemis.browse("out")).isEmpty();
  }

  @Test
  void aSendThatTheTimeoutOvertakesDeliversNothing() throws Exception {
    manager.setTransactionTimeout(1);
    manager.begin();

    assertThatThrownBy(
            () ->
                broker.send(
                    "out",
                    session -> {
                      var message = session.createTextMessage("late");
                      outlastTheTimeout();
                      return message;
                    }))
        .isInstanceOfAny(InvalidStateException.class, JMSException.class);
    assertThatThrownBy(manager::commit).isInstanceOf(RollbackException.class);
    assertThat(artemis.browse("out")).isEmpty();
  }

  @Test
  void aFailedSendDoomsTheTransaction() throws Exception {
    beginAndSend("a");

    assertThatThrownBy(() -> broker.send("nowhere", session -> session.createTextMessage("b")))
        .isInstanceOf(JMSException.class)
        .hasMessageContaining("nowhere");

    assertThatThrownBy(manager::commit).isInstanceOf(RollbackException.class);
    assertThat(artemis.browse("out")).isEmpty();
    assertThat(accounts(fixture.store())).isEmpty();
  }

  @Test
  void theFirstTransactionAfterARestartGetsANewConnection() throws Exception {
    beginAndSend("a");
    manager.commit();
    artemis.stop();
    artemis.start();

    beginAndSend("b");
    manager.commit();

    assertThat(artemis.browse("out")).containsExactly("a", "b");
  }

  @Test
  void recoveryDeliversAMessageWhoseCommitDidNotReachTheBroker() throws Exception {
    interception.before("XAResource.commit", artemis::stop);
    beginAndSend("a");
    manager.commit();
    assertThat(coordinator.recover()).isFalse();

    artemis.start();
    assertThat(artemis.inDoubt()).isOne();
    eventually(coordinator::recover);

    assertThat(artemis.browse("out")).containsExactly("a");
    assertThat(accounts(fixture.store())).containsOnlyKeys("a");
  }

  @Test
  void aTransactionThatHasSentMayFinishAfterCloseButNoOtherMayBegin() throws Exception {
    beginAndSend("a");
    broker.close();
    send("b");
    manager.commit();

    manager.begin();
    assertThatThrownBy(() -> send("c")).hasMessage("The broker \"broker\" is closed");
    manager.rollback();
    assertThat(artemis.browse("out")).containsExactly("a", "b");
  }

  @Test
  void aSendNeedsATransactionAndARegisteredName() throws Exception {
    assertThatThrownBy(() -> send("a"))
        .isInstanceOf(InvalidStateException.class)
        .hasMessageContaining("no transaction");

    manager.begin();
    assertThatThrownBy(
            () ->
                JmsBroker.of(coordinator, "other", artemis.factory)
                    .send("out", session -> session.createTextMessage("a")))
        .isInstanceOf(InvalidArgumentException.class)
        .hasMessageContaining("No resource is registered as \"other\"");
    manager.rollback();
    assertThat(artemis.browse("out")).isEmpty();
  }

  private void beginAndSend(String text) throws Exception {
    manager.begin();
    send(text);
    counts.put(text, 1L);
  }

  private void send(String text) throws JMSException {
    broker.send("out", session -> session.createTextMessage(text));
  }
}
