package dev.troth.itests.outages;

import dev.troth.testing.ChildJvm;
import jakarta.jms.Connection;
import jakarta.jms.Message;
import jakarta.jms.MessageProducer;
import jakarta.jms.Session;
import jakarta.jms.XAConnection;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Enumeration;
import java.util.List;
import java.util.Map;
import java.util.logging.Level;
import java.util.logging.Logger;
import javax.transaction.xa.XAResource;
import org.apache.activemq.artemis.api.core.SimpleString;
import org.apache.activemq.artemis.api.core.client.ClientSession;
import org.apache.activemq.artemis.core.config.impl.ConfigurationImpl;
import org.apache.activemq.artemis.core.server.JournalType;
import org.apache.activemq.artemis.core.server.embedded.EmbeddedActiveMQ;
import org.apache.activemq.artemis.core.settings.impl.AddressSettings;
import org.apache.activemq.artemis.jms.client.ActiveMQConnectionFactory;
import org.apache.activemq.artemis.jms.client.ActiveMQSession;
import org.apache.activemq.artemis.jms.client.ActiveMQXAConnectionFactory;

/** A real Artemis in a JVM of its own. It creates a durable queue when one is first used. */
final class Artemis extends ChildServer {
  /** Held because logging forgets the level of a logger that is collected. */
  private static final Logger AUDIT = Logger.getLogger("org.apache.activemq.audit");

  /** Takes a directory and a port. Runs until SIGTERM, or until the test's JVM is gone. */
  public static void main(String[] args) throws Exception {
    AUDIT.setLevel(Level.OFF);
    ConfigurationImpl settings = new ConfigurationImpl();
    settings.setBrokerInstance(Path.of(args[0]).toFile());
    settings.addAcceptorConfiguration("tcp", "tcp://127.0.0.1:" + args[1]);
    settings.addAddressSetting(
        "#",
        new AddressSettings()
            .setMaxDeliveryAttempts(-1)
            .setAutoDeleteQueues(false)
            .setAutoDeleteAddresses(false));
    settings.setSecurityEnabled(false).setJMXManagementEnabled(false).setMaxDiskUsage(-1);
    settings.setJournalType(JournalType.NIO).setJournalFileSize(1 << 20);
    settings.setJournalBufferTimeout_NIO(100_000);
    EmbeddedActiveMQ broker = new EmbeddedActiveMQ().setConfiguration(settings).start();
    Runtime.getRuntime().addShutdownHook(new Thread(() -> shutDown(broker)));
    System.in.transferTo(OutputStream.nullOutputStream());
    System.exit(0);
  }

  private static void shutDown(EmbeddedActiveMQ broker) {
    try {
      broker.stop();
    } catch (Exception e) {
      throw new AssertionError(e);
    }
  }

  /** The client must stay with this port, which may be a relay's. */
  static String url(int port) {
    return "tcp://127.0.0.1:" + port + "?useTopologyForLoadBalancing=false";
  }

  @Override
  ProcessBuilder command() {
    return ChildJvm.command(
        List.of("-Xmx256m", "-XX:+UseSerialGC"), Artemis.class, directory(), port());
  }

  @Override
  void probe() throws Exception {
    inDoubt();
  }

  /** Sends each text, with its number as the property of this name. */
  void offer(String queue, String property, Map<Long, String> texts) throws Exception {
    withSession(
        session -> {
          MessageProducer producer = session.createProducer(session.createQueue(queue));
          for (Map.Entry<Long, String> text : texts.entrySet()) {
            Message message = session.createTextMessage(text.getValue());
            message.setLongProperty(property, text.getKey());
            producer.send(message);
          }
          session.commit();
          return texts;
        });
  }

  /** Returns the messages that wait in a queue, whose texts must be numbers. */
  List<Long> browse(String queue) throws Exception {
    return withSession(
        session -> {
          List<Long> numbers = new ArrayList<>();
          Enumeration<?> all = session.createBrowser(session.createQueue(queue)).getEnumeration();
          while (all.hasMoreElements()) {
            numbers.add(Long.valueOf(((Message) all.nextElement()).getBody(String.class)));
          }
          return numbers;
        });
  }

  /** Removes the messages that wait in a queue, and returns them as {@link #browse} does. */
  List<Long> drain(String queue) throws Exception {
    List<Long> numbers = browse(queue);
    return withSession(
        session -> {
          core(session).deleteQueue(queue);
          return numbers;
        });
  }

  /** Counts a queue's messages, also those that a consumer or a branch holds. */
  long count(String queue) throws Exception {
    return withSession(
        session -> core(session).queueQuery(SimpleString.of(queue)).getMessageCount());
  }

  int inDoubt() throws Exception {
    try (var factory = new ActiveMQXAConnectionFactory(url(port()));
        XAConnection connection = factory.createXAConnection()) {
      return connection.createXASession().getXAResource().recover(XAResource.TMSTARTRSCAN).length;
    }
  }

  private static ClientSession core(Session session) {
    return ((ActiveMQSession) session).getCoreSession();
  }

  private <T> T withSession(Work<T> work) throws Exception {
    try (var factory = new ActiveMQConnectionFactory(url(port()));
        Connection connection = factory.createConnection()) {
      connection.start();
      return work.in(connection.createSession(Session.SESSION_TRANSACTED));
    }
  }

  private interface Work<T> {
    T in(Session session) throws Exception;
  }
}
