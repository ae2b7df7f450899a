package dev.troth.examples.orders;

import dev.troth.Store;
import dev.troth.xa.Coordinator;
import dev.troth.xa.XaSession;
import dev.troth.xa.jms.JmsBroker;
import java.nio.file.Path;
import java.time.Duration;
import org.apache.activemq.artemis.jms.client.ActiveMQXAConnectionFactory;
import org.postgresql.xa.PGXADataSource;

/**
 * Takes orders from the Artemis queue "orders" until the process is ended, in whatever way. The
 * arguments are a directory, a JDBC URL of PostgreSQL, and a URL of Artemis.
 *
 * <p>It outlives outages of both servers. If a full disk or heap makes it exit, just start it
 * again.
 */
public final class OrderIntake {
  private OrderIntake() {}

  public static void main(String[] args) throws Exception {
    if (args.length != 3) {
      throw new IllegalArgumentException("Usage: OrderIntake DIRECTORY JDBC_URL BROKER_URL");
    }
    Path home = Path.of(args[0]);

    PGXADataSource database = new PGXADataSource();
    database.setUrl(args[1]);
    database.setSocketTimeout(30); // By default it waits for ever for a server that is silent.

    ActiveMQXAConnectionFactory artemis = new ActiveMQXAConnectionFactory(args[2]);
    artemis.setConsumerWindowSize(0); // Holds no message but the one that is being handled.

    try (artemis;
        Store store = Store.open(home.resolve("store"));
        Coordinator coordinator =
            Coordinator.builder(home.resolve("coordinator"))
                .store(store)
                .database("sales", database)
                .resource("artemis", JmsBroker.recoverySource(artemis))
                .transactionTimeout(Duration.ofSeconds(10))
                .recoveryInterval(Duration.ofSeconds(1))
                .start();
        XaSession session = coordinator.session(store);
        JmsBroker broker = JmsBroker.of(coordinator, "artemis", artemis);
        Sales sales = new Sales(coordinator, "sales", database)) {
      OrderHandler handler = new OrderHandler(session, sales, broker);
      broker.consume("orders", handler);
    }
  }
}
