package dev.troth.xa.jms;

import jakarta.jms.Connection;
import jakarta.jms.JMSException;
import jakarta.jms.Message;
import jakarta.jms.Session;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Enumeration;
import java.util.List;
import org.apache.activemq.artemis.api.core.QueueConfiguration;
import org.apache.activemq.artemis.api.core.RoutingType;
import org.apache.activemq.artemis.core.config.Configuration;
import org.apache.activemq.artemis.core.config.impl.ConfigurationImpl;
import org.apache.activemq.artemis.core.server.ActiveMQServer;
import org.apache.activemq.artemis.core.server.ActiveMQServers;
import org.apache.activemq.artemis.core.server.JournalType;
import org.apache.activemq.artemis.core.settings.impl.AddressSettings;
import org.apache.activemq.artemis.jms.client.ActiveMQXAConnectionFactory;

/** A real broker inside this JVM, with the durable queues "in" and "out" and no others. */
final class InVmArtemis {
  final ActiveMQXAConnectionFactory factory = new ActiveMQXAConnectionFactory("vm://0");
  private final Path home;
  private ActiveMQServer server;

  InVmArtemis(Path home) {
    this.home = home;
  }

  void start() throws Exception {
    Configuration settings =
        new ConfigurationImpl()
            .addAcceptorConfiguration("in-vm", "vm://0")
            .setSecurityEnabled(false)
            .setJMXManagementEnabled(false)
            .setJournalType(JournalType.NIO)
            .setJournalFileSize(1 << 20)
            .setMaxDiskUsage(-1)
            .addAddressSetting(
                "#", new AddressSettings().setAutoCreateQueues(false).setMaxDeliveryAttempts(-1));
    for (String queue : List.of("in", "out")) {
      settings.addQueueConfiguration(
          QueueConfiguration.of(queue).setRoutingType(RoutingType.ANYCAST));
    }
    settings.setBrokerInstance(home.toFile());
    server = ActiveMQServers.newActiveMQServer(settings);
    server.start();
  }

  void stop() throws Exception {
    server.stop();
  }

  /** Adds messages to "in", with no transaction. */
  void offer(String... texts) throws JMSException {
    try (Connection connection = factory.createConnection()) {
      Session session = connection.createSession();
      for (String text : texts) {
        Message message = session.createTextMessage(text);
        message.setStringProperty("text", text);
        session.createProducer(session.createQueue("in")).send(message);
      }
    }
  }

  List<String> browse(String queue) throws JMSException {
    List<String> texts = new ArrayList<>();
    try (Connection connection = factory.createConnection()) {
      connection.start();
      Session session = connection.createSession();
      Enumeration<?> all = session.createBrowser(session.createQueue(queue)).getEnumeration();
      while (all.hasMoreElements()) {
        texts.add(((Message) all.nextElement()).getBody(String.class));
      }
    }
    return texts;
  }

  /** Counts the messages of "in", also those that are being delivered. */
  long waiting() {
    return server.locateQueue("in").getMessageCount();
  }

  int connections() {
    return server.getConnectionCount();
  }

  long connectionsEver() {
    return server.getTotalConnectionCount();
  }

  int inDoubt() {
    return server.getResourceManager().getPreparedTransactions().size();
  }
}
