package dev.troth.xa;

import static dev.troth.testing.Tables.ACCOUNTS;
import static dev.troth.testing.Tables.accounts;
import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.InvalidStateException;
import dev.troth.LockTimeoutException;
import dev.troth.Store;
import dev.troth.testing.ErrorInjector;
import dev.troth.testing.Folders;
import dev.troth.testing.Instrumented;
import dev.troth.testing.QuietLog;
import jakarta.transaction.HeuristicMixedException;
import jakarta.transaction.Status;
import jakarta.transaction.UserTransaction;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * An Error strikes at each place of a JTA call in turn, in the coordinator, its log and the store.
 * One coordinator lives through all of them, and no timeout comes to its aid.
 */
@ExtendWith({QuietLog.class, Warnings.class, Instrumented.class})
class ErrorInCommitTest {
  private final RestartableStore store = new RestartableStore();
  private final MockManager other = new MockManager();
  private Coordinator coordinator;
  private long value;

  @ParameterizedTest
  @CsvSource({
    "enlist, false", "enlist, true",
    "onePhase, false", "onePhase, true",
    "twoPhase, false", "twoPhase, true",
    "rollback, false", "rollback, true"
  })
  void theOutcomeIsWholeAndAsReported(String call, boolean persists) {
    Path directory = Folders.temporary();
    Duration day = Duration.ofDays(1);
    coordinator =
        Coordinator.builder(directory)
            .resource("other", other)
            .transactionTimeout(day)
            .recoveryInterval(day)
            .start();
    try (store) {
      int places =
          ErrorInjector.atEachPlace(
              persists, call.equals("twoPhase") ? 3 : 1, run -> strike(call, run));
      assertThat(places).isGreaterThan(50);
    } finally {
      coordinator.close();
      Folders.delete(directory);
    }
  }

  private void strike(String call, ErrorInjector.Run run) throws Exception {
    UserTransaction transaction = coordinator.userTransaction();
    XaSession session = coordinator.session(store.open());
    int commitsBefore = other.commits.get();
    boolean distributed = !call.equals("onePhase");
    value++;
    Throwable thrown;
    if (call.equals("enlist")) {
      thrown = run.during(() -> beginAndEnlist(session));
      if (thrown == null) {
        transaction.rollback();
      }
    } else {
      transaction.begin();
      session.table(ACCOUNTS).put("a", value);
      if (distributed) {
        coordinator.enlist("other", other.resource());
      }
      thrown = run.during(call.equals("rollback") ? transaction::rollback : transaction::commit);
    }
    if (transaction.getStatus() != Status.STATUS_NO_TRANSACTION) {
      transaction.rollback();
    }

    await(() -> isFree(store.open()) && other.inDoubt() + other.active() == 0);
    boolean stored = accounts(store.open()).containsValue(value);
    if (!call.endsWith("Phase")) {
      assertThat(stored).isFalse();
    } else if (!(thrown instanceof HeuristicMixedException)) {
      assertThat(stored).as("stored, after %s", thrown).isEqualTo(thrown == null);
    }
    assertThat(other.commits).hasValue(commitsBefore + (stored && distributed ? 1 : 0));
    if (!distributed) { // An unknown outcome of one phase stays for an operator.
      await(() -> discardAll());
    }
    await(coordinator::recover);
  }

  private void beginAndEnlist(XaSession session) throws Exception {
    coordinator.userTransaction().begin();
    session.xaResource();
    coordinator.enlist("other", other.resource());
  }

  /** Asking for a session is the remedy for a store that has failed. */
  private boolean isFree(Store open) {
    coordinator.session(open).close();
    try {
      open.run(tx -> tx.table(ACCOUNTS).getForUpdate("a"));
      return open.prepared().isEmpty();
    } catch (LockTimeoutException e) {
      return false;
    }
  }

  private boolean discardAll() {
    try {
      coordinator.unsettled().forEach(coordinator::discard);
      return true;
    } catch (InvalidStateException stillCompleting) {
      return false;
    }
  }

  /** Runs rounds too, as the background would. Awaitility takes too long for thousands of waits. */
  private void await(Callable<Boolean> condition) throws Exception {
    long deadline = System.nanoTime() + Duration.ofMinutes(1).toNanos();
    while (!condition.call()) {
      assertThat(deadline - System.nanoTime()).as("time left to wait").isPositive();
      LockSupport.parkNanos(100_000);
      coordinator.recover();
    }
  }
}
