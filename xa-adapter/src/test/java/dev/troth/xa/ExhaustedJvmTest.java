package dev.troth.xa;

import static dev.troth.testing.Tables.ACCOUNTS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.Store;
import dev.troth.StoreOptions;
import dev.troth.testing.ChildJvm;
import dev.troth.testing.Tables;
import jakarta.transaction.HeuristicMixedException;
import jakarta.transaction.Status;
import jakarta.transaction.Transaction;
import jakarta.transaction.TransactionManager;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import javax.transaction.xa.XAException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The heap is really full, in a fresh JVM where classes and lambdas are still to be loaded. It
 * fills while the coordinator is idle, or just before a call on the other resource manager, in the
 * JVM's first two-phase commit. The stack really runs out too.
 */
class ExhaustedJvmTest {
  @ParameterizedTest
  @ValueSource(strings = {"idle", "begun", "end", "prepare", "commit"})
  void theCoordinatorWorksAgainOnceThereIsRoom(String moment, @TempDir Path home) {
    ChildJvm.Result result =
        ChildJvm.run(
            ChildJvm.command(List.of("-Xmx32m", "-XX:+UseSerialGC"), Program.class, home, moment));

    assertThat(result.output()).endsWith("all is well" + System.lineSeparator());
  }

  @Test
  void aCommitMayRunOutOfStackAtAnyDepth(@TempDir Path home) {
    ChildJvm.Result result =
        ChildJvm.run(ChildJvm.command(List.of("-Xss256k", "-Xint"), Program.class, home, "stack"));

    assertThat(result.output()).endsWith("all is well" + System.lineSeparator());
  }

  static final class Program {
    private static Object[] ballast;

    private final MockManager other = new MockManager();
    private final Path home;
    private final Coordinator coordinator;
    private final TransactionManager manager;
    private Store store;
    private Throwable thrown;

    private Program(Path home) {
      this.home = home;
      coordinator =
          Coordinator.builder(home.resolve("coordinator"))
              .resource("other", other)
              .recoveryInterval(Duration.ofMillis(50))
              .start();
      manager = coordinator.transactionManager();
    }

    public static void main(String[] arguments) throws Exception {
      Program program = new Program(Path.of(arguments[0]));
      if (arguments[1].equals("stack")) {
        program.commitWithLittleStack();
      } else {
        program.commitWithAFullHeap(arguments[1]);
      }
      program.checkThatAllStillWorks();
      program.coordinator.close();
      System.out.println("all is well");
    }

    private void commitWithAFullHeap(String moment) throws Exception {
      boolean idle = moment.equals("idle");
      boolean begun = moment.equals("begun");
      Thread.sleep(1); // Links the call while there is room.
      other.before(moment, Program::fillTheHeap);
      beginAndWrite("first");
      try {
        if (idle || begun) {
          fillTheHeap();
        }
        if (idle) {
          Thread.sleep(500);
          ballast = null;
        }
        manager.commit();
      } catch (Exception | Error e) {
        thrown = e;
      }
      if (ballast != null) {
        Thread.sleep(300); // The coordinator's threads meet the full heap too.
        ballast = null;
      }
      check("first", 0);
    }

    /** Gives each commit a little more stack than the last, until several in a row have enough. */
    private void commitWithLittleStack() throws Exception {
      beginAndWrite("first");
      manager.commit(); // An Error in the initializer of a class of the JDK would be for good.
      int failures = 0;
      for (int room = 0, inARow = 0; inARow < 20; room += room < 20 ? 1 : 5) {
        int commits = other.commits.get();
        beginAndWrite("key" + room);
        thrown = null;
        commitNearTheEndOfTheStack(room);
        inARow = thrown == null ? inARow + 1 : 0;
        failures += thrown == null ? 0 : 1;
        check("key" + room, commits);
      }
      require(failures > 5, "The stack never ran out");
    }

    /** Returns how many frames are left below this one. */
    @SuppressWarnings("InfiniteRecursion")
    private int commitNearTheEndOfTheStack(int room) {
      int below;
      try {
        below = commitNearTheEndOfTheStack(room) + 1;
      } catch (StackOverflowError end) {
        below = 0;
      }
      if (below == room) {
        try {
          manager.commit();
        } catch (Exception | Error e) {
          thrown = e;
        }
      }
      return below;
    }

    private void check(String key, int commitsBefore) throws Exception {
      if (manager.getStatus() != Status.STATUS_NO_TRANSACTION) {
        manager.rollback();
      }
      await(() -> store().prepared().isEmpty() && other.inDoubt() + other.active() == 0);
      await(() -> coordinator.unsettled().isEmpty());
      boolean stored = store().call(tx -> tx.table(ACCOUNTS).get(key)) != null;
      require(stored == (other.commits.get() > commitsBefore), "The outcome is split");
      require(
          thrown instanceof HeuristicMixedException || stored == (thrown == null),
          "The outcome is not as reported: " + thrown);
    }

    private void checkThatAllStillWorks() throws Exception {
      int commits = other.commits.get();
      other.fail("commit", XAException.XAER_RMFAIL);
      beginAndWrite("second");
      manager.commit();
      await(() -> other.commits.get() > commits);
      require(Tables.accounts(store()).containsKey("second"), "The commit is lost");

      manager.setTransactionTimeout(1);
      manager.begin();
      Transaction forgotten = manager.suspend();
      await(() -> forgotten.getStatus() == Status.STATUS_ROLLEDBACK);
    }

    private void beginAndWrite(String key) throws Exception {
      XaSession session = coordinator.session(store());
      manager.begin();
      coordinator.enlist("other", other.resource());
      session.table(ACCOUNTS).put(key, 1L);
    }

    /** Opens the store again if it has failed, as the manual says. */
    private Store store() {
      if (store == null || !store.isOpen()) {
        if (store != null) {
          store.close();
        }
        store =
            Store.open(home.resolve("store"), StoreOptions.builder().cacheBytes(1 << 20).build());
        coordinator.session(store).close();
      }
      return store;
    }

    private static void fillTheHeap() {
      for (int size = 1 << 14; size > 0; size /= 4) {
        try {
          while (true) {
            Object[] more = new Object[size];
            more[0] = ballast;
            ballast = more;
          }
        } catch (OutOfMemoryError full) {
          // Smaller pieces fill what is left.
        }
      }
    }

    private static void await(Callable<Boolean> condition) throws Exception {
      for (int tries = 0; !condition.call(); tries++) {
        require(tries < 3000, "It never came to pass");
        Thread.sleep(10);
      }
    }

    private static void require(boolean condition, String otherwise) {
      if (!condition) {
        throw new AssertionError(otherwise);
      }
    }
  }
}
