package dev.troth.xa;

import static dev.troth.testing.Tables.ACCOUNTS;
import static javax.transaction.xa.XAResource.TMJOIN;
import static javax.transaction.xa.XAResource.TMNOFLAGS;
import static javax.transaction.xa.XAResource.TMRESUME;
import static javax.transaction.xa.XAResource.TMSTARTRSCAN;
import static javax.transaction.xa.XAResource.TMSUCCESS;
import static javax.transaction.xa.XAResource.TMSUSPEND;
import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.Outcome;
import dev.troth.Store;
import dev.troth.StoreOptions;
import dev.troth.Table;
import dev.troth.testing.ErrorInjector;
import dev.troth.testing.Folders;
import dev.troth.testing.Instrumented;
import dev.troth.testing.QuietLog;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import javax.transaction.xa.XAException;
import javax.transaction.xa.XAResource;
import javax.transaction.xa.Xid;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** Ten times the job takes about ten times the steps. */
@ExtendWith({QuietLog.class, Warnings.class, Instrumented.class})
class CostTest {
  private static final int SMALL = 40;

  private interface Job {
    void run(Store store, Path directory, int size) throws Exception;
  }

  @Test
  void branchesThatArePreparedAtOnce() {
    assertLinear(
        (store, directory, size) -> {
          XAResource resource = prepare(store, size);
          for (Xid xid : resource.recover(TMSTARTRSCAN)) {
            resource.recover(TMNOFLAGS);
            resource.commit(xid, false);
          }
        });
  }

  @Test
  void branchesBesideForcedOutcomes() {
    assertLinear(
        (store, directory, size) -> {
          XAResource resource = prepare(store, size);
          store.prepared().forEach(prepared -> prepared.force(Outcome.COMMIT));
          for (Xid forced : resource.recover(TMSTARTRSCAN)) {
            Xid fresh = new TestXid("fresh", "1");
            resource.start(fresh, TMNOFLAGS);
            resource.rollback(fresh);
            resource.forget(forced);
          }
        });
  }

  @Test
  void sessionsAndSiblingsOfOneTransaction() {
    assertLinear(
        (store, directory, size) -> {
          Xid first = new TestXid("x", "first");
          XAResource own = XaStore.of(store).session().xaResource();
          own.start(first, TMNOFLAGS);
          own.end(first, TMSUCCESS);
          for (int i = 0; i < size; i++) {
            XAResource joining = XaStore.of(store).session().xaResource();
            joining.start(first, TMJOIN);
            joining.end(first, TMSUSPEND);
            own.start(new TestXid("x", "" + i), TMNOFLAGS);
            own.end(new TestXid("x", "" + i), TMSUCCESS);
          }
          for (int i = 0; i < size; i++) {
            own.start(first, TMRESUME);
            own.end(first, TMSUCCESS);
          }
          for (int i = 0; i < size; i++) {
            own.prepare(new TestXid("x", "" + i));
          }
        });
  }

  @Test
  void handlesSessionsAndCursorsOfOneCoordinator() {
    assertLinear(
        (unused, directory, size) -> {
          List<Store> handles = new ArrayList<>();
          try (Coordinator coordinator = builder(directory).start()) {
            for (int i = 0; i < size; i++) {
              handles.add(Store.open(directory.resolve("store"), StoreOptions.defaults()));
              coordinator.session(handles.get(i));
            }
            try (XaSession session = coordinator.session(handles.get(0))) {
              for (int i = 0; i < size; i++) {
                session.table(ACCOUNTS).scan();
              }
            }
          } finally {
            handles.forEach(Store::close);
          }
        });
  }

  @Test
  void transactionsThatCloseRollsBack() {
    assertLinear(
        (store, directory, size) -> {
          try (Coordinator coordinator = builder(directory).start()) {
            Table<String, Long> table = coordinator.session(store).table(ACCOUNTS);
            for (int i = 0; i < size; i++) {
              coordinator.userTransaction().begin();
              table.put("key" + i, 1L);
              coordinator.transactionManager().suspend();
            }
          }
          assertThat(store.management().getActiveTransactions()).isEmpty();
        });
  }

  @Test
  void decisionsThatAreCarriedOutOrDiscarded() {
    assertLinear(
        (store, directory, size) -> {
          MockManager back = new MockManager();
          MockManager gone = new MockManager();
          try (Coordinator coordinator =
              builder(directory).resource("back", back).resource("gone", gone).start()) {
            for (int i = 0; i < size; i++) {
              coordinator.userTransaction().begin();
              coordinator.enlist("back", back.fail("commit", XAException.XAER_RMFAIL).resource());
              coordinator.enlist("gone", gone.fail("commit", XAException.XAER_RMFAIL).resource());
              coordinator.userTransaction().commit();
            }
          }
          try (Coordinator coordinator = builder(directory).resource("back", back).start()) {
            assertThat(back.commits).hasValue(size);
            assertThat(back.calls("recover")).isLessThan(5);
            coordinator.unsettled().forEach(coordinator::discard);
            assertThat(coordinator.recover()).isTrue();
          }
        });
  }

  private static Coordinator.Builder builder(Path directory) {
    return Coordinator.builder(directory.resolve("coordinator"))
        .recoveryInterval(Duration.ofDays(1));
  }

  private static XAResource prepare(Store store, int branches) throws XAException {
    XaSession session = XaStore.of(store).session();
    XAResource resource = session.xaResource();
    for (int i = 0; i < branches; i++) {
      Xid xid = new TestXid("x" + i, "1");
      resource.start(xid, TMNOFLAGS);
      session.table(ACCOUNTS).put("key" + i, 1L);
      resource.end(xid, TMSUCCESS);
      resource.prepare(xid);
    }
    return resource;
  }

  private static void assertLinear(Job job) {
    long small = steps(job, SMALL);
    long large = steps(job, 10 * SMALL);
    assertThat(large).isLessThan(15 * small);
  }

  /** Leaves out what opening and closing cost. */
  private static long steps(Job job, int size) {
    return totalSteps(job, size + 1) - totalSteps(job, 1);
  }

  private static long totalSteps(Job job, int size) {
    Path directory = Folders.temporary();
    try (RestartableStore store = new RestartableStore()) {
      Store open = store.open();
      return ErrorInjector.steps(
          () -> {
            try {
              job.run(open, directory, size);
            } catch (Exception e) {
              throw new AssertionError(e);
            }
          });
    } finally {
      Folders.delete(directory);
    }
  }
}
