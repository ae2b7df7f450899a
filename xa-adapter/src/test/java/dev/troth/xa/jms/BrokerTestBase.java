package dev.troth.xa.jms;

import static dev.troth.testing.Tables.ACCOUNTS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.troth.Table;
import dev.troth.testing.StoreFixture;
import dev.troth.xa.Coordinator;
import jakarta.transaction.Status;
import jakarta.transaction.TransactionManager;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.Callable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** A coordinator over a store and a broker. Each test must leave no connection or doubt behind. */
abstract class BrokerTestBase {
  @RegisterExtension final StoreFixture fixture = new StoreFixture();
  final Interception interception = new Interception();
  InVmArtemis artemis;
  Coordinator coordinator;
  TransactionManager manager;
  Table<String, Long> counts;
  JmsBroker broker;

  @BeforeEach
  void start(@TempDir Path home) throws Exception {
    artemis = new InVmArtemis(home.resolve("artemis"));
    artemis.start();
    coordinator =
        Coordinator.builder(home.resolve("coordinator"))
            .store(fixture.store())
            .resource("broker", JmsBroker.recoverySource(artemis.factory))
            .recoveryInterval(Duration.ofDays(1))
            .start();
    manager = coordinator.transactionManager();
    counts = coordinator.session(fixture.store()).table(ACCOUNTS);
    broker = JmsBroker.of(coordinator, "broker", interception.around(artemis.factory));
  }

  @AfterEach
  void stop() throws Exception {
    try (Coordinator started = coordinator) {
      broker.close();
      assertThat(interception.hasRunAll()).as("every planned fault happened").isTrue();
      assertThat(artemis.inDoubt()).isZero();
      assertThat(fixture.store().prepared()).isEmpty();
      eventually(() -> artemis.connections() == 0);
    } finally {
      manager.setTransactionTimeout(0);
      artemis.factory.close();
      artemis.stop();
    }
  }

  /** Returns once the timeout has begun to roll back the thread's transaction. */
  void outlastTheTimeout() {
    eventually(() -> manager.getStatus() != Status.STATUS_ACTIVE);
  }

  static void eventually(Callable<Boolean> condition) {
    await()
        .pollInSameThread()
        .pollInterval(Duration.ofMillis(10))
        .atMost(Duration.ofMinutes(2))
        .until(condition);
  }
}
