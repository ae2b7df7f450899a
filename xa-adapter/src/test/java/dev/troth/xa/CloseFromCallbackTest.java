package dev.troth.xa;

import static dev.troth.testing.Tables.accounts;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.troth.testing.Task;
import jakarta.transaction.RollbackException;
import jakarta.transaction.Synchronization;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The coordinator here waits a day for a stuck thread, so a close that waited for itself hangs. */
class CloseFromCallbackTest extends MockTestBase {
  private final CountDownLatch closed = new CountDownLatch(1);

  @ParameterizedTest
  @CsvSource({"before, false", "end, false", "prepare, false", "commit, true", "after, true"})
  void aCommitThatClosesTheCoordinatorStaysWhole(String place, boolean commits) throws Exception {
    start();
    beginAndWrite("a");
    other.before(place, this::close);
    manager.getTransaction().registerSynchronization(closingAt(place));

    Throwable thrown = catchThrowable(manager::commit);

    assertThat(closed.getCount()).isZero();
    assertThat(thrown instanceof RollbackException).isEqualTo(!commits);
    assertThat(accounts(fixture.store()).containsKey("a")).isEqualTo(commits);
    start();
    assertSettledWith(commits ? new String[] {"a"} : new String[0]);
    assertThat(other.active()).isZero();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aRollbackMayCloseTheCoordinator(boolean byTimeout) throws Exception {
    timeoutSeconds = byTimeout ? 1 : 600;
    start();
    manager.begin();
    manager.getTransaction().registerSynchronization(closingAt("after"));

    if (byTimeout) {
      closed.await();
    }
    manager.rollback();

    assertThat(closed.getCount()).isZero();
    start();
  }

  @ParameterizedTest
  @CsvSource({"connect, false", "recover, false", "close, false", "connect, true"})
  void recoveryMayCloseTheCoordinator(String place, boolean inBackground) throws Exception {
    interval = inBackground ? Duration.ofMillis(10) : NEVER;
    start();
    other.before(place, this::close);

    if (!inBackground) {
      assertThat(coordinator.recover()).isFalse();
    }

    closed.await();
    start();
  }

  @Test
  void aCallbackMayCloseWhileAnotherThreadWaitsForItInClose() throws Exception {
    start();
    other.before("prepare", network::acquireUninterruptibly).before("commit", this::close);
    Task<?> committing =
        Task.run(
            () -> {
              beginAndWrite("a");
              manager.commit();
            });
    await().until(network::hasQueuedThreads);
    Task<?> closing = Task.run(coordinator::close).waitingIn("GuardedManager");

    network.release();

    committing.result();
    closing.result();
    start();
    assertSettledWith("a");
  }

  private void close() {
    coordinator.close();
    closed.countDown();
  }

  private Synchronization closingAt(String place) {
    return new Synchronization() {
      @Override
      public void beforeCompletion() {
        if (place.equals("before")) {
          close();
        }
      }

      @Override
      public void afterCompletion(int status) {
        if (place.equals("after")) {
          close();
        }
      }
    };
  }
}
