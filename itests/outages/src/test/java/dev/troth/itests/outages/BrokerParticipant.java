package dev.troth.itests.outages;

import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.itests.support.Server;
import dev.troth.itests.support.Waiting;
import dev.troth.xa.RecoverySource;
import dev.troth.xa.jms.JmsBroker;
import jakarta.jms.Message;
import jakarta.jms.MessageConsumer;
import jakarta.jms.XAConnection;
import jakarta.jms.XASession;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.apache.activemq.artemis.jms.client.ActiveMQXAConnectionFactory;

/** A broker, in which a transaction moves a message from one queue to another. */
final class BrokerParticipant implements Participant {
  private final Artemis artemis;
  private final String from = "from-" + UUID.randomUUID();
  private final String to = "to-" + UUID.randomUUID();
  private final List<Long> offered = new ArrayList<>();

  BrokerParticipant(Artemis artemis) {
    this.artemis = artemis;
  }

  @Override
  public Server server() {
    return artemis;
  }

  @Override
  public RecoverySource recoverySource(int port) {
    var factory = new ActiveMQXAConnectionFactory(Artemis.url(port));
    // The client waits this long even if the relay hangs up at once. Recovery tries again anyway.
    factory.setCallTimeout(3_000);
    return JmsBroker.recoverySource(factory);
  }

  @Override
  public Client connect(int port, long number) throws Exception {
    artemis.offer(from, "n", Map.of(number, Long.toString(number)));
    offered.add(number);
    XAConnection connection =
        new ActiveMQXAConnectionFactory(Artemis.url(port)).createXAConnection();
    XASession session = connection.createXASession();
    MessageConsumer consumer = session.createConsumer(session.createQueue(from), "n = " + number);
    connection.start();
    return new Client(
        session.getXAResource(),
        () -> {
          Message message = consumer.receive();
          session.createProducer(session.createQueue(to)).send(message);
        },
        connection);
  }

  /** A message whose branch was rolled back returns to its queue a moment later. */
  @Override
  public void assertCommitted(List<Long> numbers) throws Exception {
    assertThat(artemis.browse(to)).as("sent").containsExactlyInAnyOrderElementsOf(numbers);
    List<Long> rest = offered.stream().filter(number -> !numbers.contains(number)).toList();
    Waiting.patiently()
        .untilAsserted(
            () ->
                assertThat(artemis.browse(from))
                    .as("not consumed")
                    .containsExactlyInAnyOrderElementsOf(rest));
  }

  /**
   * When Artemis drops a session whose branch recovery has committed, it tries to roll that branch
   * back. Its journal refuses, and after that error the messages of other dropped sessions return
   * to their queue only with a restart.
   */
  @Override
  public void repairAfterCut() throws Exception {
    artemis.stop();
    artemis.start();
  }

  @Override
  public int inDoubt() throws Exception {
    return artemis.inDoubt();
  }
}
