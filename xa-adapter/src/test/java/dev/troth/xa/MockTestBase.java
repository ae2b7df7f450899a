package dev.troth.xa;

import static dev.troth.testing.Tables.ACCOUNTS;
import static dev.troth.testing.Tables.accounts;
import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.Table;
import dev.troth.testing.StoreFixture;
import dev.troth.xa.internal.narayana.Narayana;
import jakarta.transaction.TransactionManager;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Semaphore;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** A coordinator over a store and a mock of another resource manager, which is called "other". */
abstract class MockTestBase {
  static final Duration NEVER = Duration.ofDays(1);

  @RegisterExtension final StoreFixture fixture = new StoreFixture();
  @RegisterExtension final Warnings warnings = new Warnings();
  @TempDir Path directory;

  final MockManager other = new MockManager();

  /** A call that waits for this never returns, until the test lets it. */
  final Semaphore network = new Semaphore(0);

  Duration interval = NEVER;
  Duration patience = NEVER;
  int timeoutSeconds = 600;
  Narayana coordinator;
  TransactionManager manager;
  Table<String, Long> table;

  @AfterEach
  void stop() {
    network.release(1000);
    if (coordinator != null) {
      coordinator.close();
    }
  }

  void start() {
    start(Map.of("other", other));
  }

  /** Closes the coordinator if there is one, and starts another on the same directory. */
  void start(Map<String, RecoverySource> sources) {
    if (coordinator != null) {
      coordinator.close();
    }
    coordinator =
        Narayana.start(
            directory,
            new Narayana.Options(
                List.of(fixture.store()), sources, timeoutSeconds, interval, patience));
    manager = coordinator.transactions();
    table = coordinator.session(fixture.store()).table(ACCOUNTS);
  }

  void beginAndWrite(String key) throws Exception {
    beginAndWrite(key, true, true);
  }

  void beginAndWrite(String key, boolean otherFirst, boolean named) throws Exception {
    manager.begin();
    if (!otherFirst) {
      table.put(key, 1L);
    }
    if (named) {
      coordinator.enlist("other", other.resource());
    } else {
      manager.getTransaction().enlistResource(other.resource());
    }
    table.put(key, 1L);
  }

  void assertSettledWith(String... keys) {
    assertThat(coordinator.recover()).as("settled").isTrue();
    assertThat(fixture.store().prepared()).isEmpty();
    assertThat(accounts(fixture.store())).containsOnlyKeys(keys);
    assertThat(other.inDoubt()).isZero();
    assertThat(other.commits).hasValue(keys.length);
  }

  static ConditionFactory await() {
    return Awaitility.await()
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(5))
        .atMost(Duration.ofMinutes(1));
  }
}
