package dev.troth.xa;

import static dev.troth.testing.Tables.ACCOUNTS;
import static dev.troth.testing.Tables.accounts;
import static dev.troth.testing.Tables.put;
import static javax.transaction.xa.XAResource.TMNOFLAGS;
import static javax.transaction.xa.XAResource.TMSTARTRSCAN;
import static javax.transaction.xa.XAResource.TMSUCCESS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.Store;
import dev.troth.testing.ErrorInjector;
import dev.troth.testing.Instrumented;
import dev.troth.testing.QuietLog;
import dev.troth.testing.Task;
import java.util.List;
import java.util.Map;
import javax.transaction.xa.XAException;
import javax.transaction.xa.XAResource;
import javax.transaction.xa.Xid;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * An Error strikes at each place of an XA call in turn. The test then does what a coordinator does
 * after that answer, and the branch must end as the answers said, with nothing left locked.
 */
@ExtendWith({QuietLog.class, Instrumented.class})
class ErrorInXaCallTest {
  private static final Xid X = new TestXid("x", "1");
  private static final Map<String, Long> WRITTEN = Map.of("a", 1L, "b", 1L);

  private int errorsThatEscaped;

  @ParameterizedTest
  @CsvSource({
    "start, false", "start, true",
    "end, false", "end, true",
    "abort, false", "abort, true",
    "onePhase, false", "onePhase, true",
    "prepare, false", "prepare, true",
    "commit, false", "commit, true",
    "rollback, false", "rollback, true"
  })
  void theBranchEndsAsTheAnswersSay(String call, boolean persists) {
    int places =
        ErrorInjector.atEachPlace(
            persists,
            run -> {
              try (RestartableStore store = new RestartableStore()) {
                XaSession session = XaStore.of(store.open()).session();
                Throwable thrown = run.during(leadUpTo(call, session));
                if (thrown != null && !(thrown instanceof XAException)) {
                  errorsThatEscaped++;
                }
                check(call, thrown, store);
              }
            });

    assertThat(places).isGreaterThan(10);
    assertThat(errorsThatEscaped).as("only at the entry, where no code can catch it").isOne();
  }

  private static Task.Action leadUpTo(String call, XaSession session) throws Exception {
    XAResource resource = session.xaResource();
    if (call.equals("start")) {
      return () -> resource.start(X, TMNOFLAGS);
    }
    resource.start(X, TMNOFLAGS);
    WRITTEN.forEach(session.table(ACCOUNTS)::put);
    if (call.equals("end")) {
      return () -> resource.end(X, TMSUCCESS);
    }
    resource.end(X, TMSUCCESS);
    if (List.of("commit", "rollback").contains(call)) {
      resource.prepare(X);
    }
    return switch (call) {
      case "prepare" -> () -> resource.prepare(X);
      case "onePhase", "commit" -> () -> resource.commit(X, call.equals("onePhase"));
      default -> () -> resource.rollback(X);
    };
  }

  private static void check(String call, Throwable thrown, RestartableStore restartable)
      throws Exception {
    Store store = restartable.open();
    XAResource resource = XaStore.of(store).session().xaResource();
    boolean saidRolledBack =
        thrown instanceof XAException e && e.errorCode >= XAException.XA_RBBASE;
    boolean committed;
    if (call.equals("commit") || (call.equals("prepare") && thrown == null)) {
      assertThat(saidRolledBack).isFalse();
      isKnown(() -> resource.commit(X, false));
      committed = true;
    } else if (call.equals("onePhase") && thrown == null) {
      committed = true;
    } else if (saidRolledBack) {
      committed = false; // No call follows this answer.
    } else {
      boolean rolledBack = isKnown(() -> resource.rollback(X));
      committed = call.equals("onePhase") && !rolledBack && !accounts(store).isEmpty();
    }

    assertThat(accounts(store)).isEqualTo(committed ? WRITTEN : Map.of());
    assertThat(resource.recover(TMSTARTRSCAN)).isEmpty();
    put(store, "a", 2);
    restartable.close();
    assertThat(accounts(restartable.open()).containsKey("b")).isEqualTo(committed);
  }

  private static boolean isKnown(Task.Action call) throws Exception {
    try {
      call.run();
      return true;
    } catch (XAException e) {
      assertThat(e.errorCode).as(e.getMessage()).isEqualTo(XAException.XAER_NOTA);
      return false;
    }
  }
}
