package dev.troth.itests.app;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import jakarta.jms.ConnectionFactory;
import jakarta.jms.JMSContext;
import jakarta.jms.Queue;
import java.util.function.Consumer;
import javax.naming.InitialContext;

/** The part of the scenarios that needs Jakarta Messaging, which only WildFly is given. */
final class Messages {
  private Messages() {}

  @SuppressWarnings(
      "BanJNDI") // Injection would fail in the other servers, and the names are fixed.
  static String sendWith(Transactions transactions, String key, Consumer<String> write)
      throws Exception {
    ConnectionFactory broker = InitialContext.doLookup("java:/JmsXA");
    Queue queue = InitialContext.doLookup("java:/jms/keys");
    Consumer<String> writeAndSend =
        text -> {
          write.accept(text);
          try (JMSContext context = broker.createContext()) {
            context.createProducer().send(queue, text);
          }
        };
    assertThatThrownBy(
            () ->
                transactions.required(
                    () -> {
                      writeAndSend.accept(key + "-undone");
                      throw new Transactions.Undo();
                    }))
        .isInstanceOf(Transactions.Undo.class);
    transactions.required(() -> writeAndSend.accept(key + "-sent"));
    try (JMSContext context = broker.createContext()) {
      return context.createConsumer(queue).receiveBody(String.class, 60_000);
    }
  }
}
