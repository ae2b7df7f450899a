package dev.troth.xa;

import static dev.troth.testing.Tables.accounts;
import static dev.troth.testing.Tables.drain;
import static javax.transaction.xa.XAException.XAER_NOTA;
import static javax.transaction.xa.XAException.XAER_RMERR;
import static javax.transaction.xa.XAException.XAER_RMFAIL;
import static javax.transaction.xa.XAException.XA_HEURRB;
import static javax.transaction.xa.XAException.XA_RBROLLBACK;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.arjuna.ats.arjuna.coordinator.TwoPhaseOutcome;
import com.arjuna.ats.jta.resources.LastResourceCommitOptimisation;
import dev.troth.Codec;
import dev.troth.Store;
import dev.troth.StoreDamagedException;
import dev.troth.Table;
import dev.troth.TableSpec;
import dev.troth.testing.Folders;
import dev.troth.testing.Task;
import jakarta.transaction.HeuristicMixedException;
import jakarta.transaction.RollbackException;
import jakarta.transaction.Status;
import java.nio.ByteBuffer;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.transaction.xa.XAException;
import org.jboss.tm.FirstResource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A decision to commit outlasts every answer, and none of its branches is ever rolled back. */
class DecisionTest extends MockTestBase {
  /** Every code that XA defines, some that it does not, and unchecked failures. */
  private static List<Throwable> everyFailure() {
    Stream<Throwable> codes =
        IntStream.concat(IntStream.rangeClosed(-10, 10), IntStream.rangeClosed(100, 108))
            .filter(code -> code != XAException.XA_HEURCOM)
            .mapToObj(XAException::new);
    Stream<Throwable> unchecked =
        Stream.of(new NullPointerException(), new OutOfMemoryError(), new StackOverflowError());
    return Stream.concat(codes, unchecked).toList();
  }

  private static boolean isHeuristic(Throwable failure) {
    return failure instanceof XAException xa
        && xa.errorCode >= XAException.XA_HEURMIX
        && xa.errorCode <= XAException.XA_HEURHAZ;
  }

  @ParameterizedTest
  @CsvSource({"true, true", "true, false", "false, true", "false, false"})
  void aBranchThatIsStillListedCommitsWhateverItAnswered(boolean otherFirst, boolean named)
      throws Exception {
    start();
    List<String> keys = new ArrayList<>();
    for (Throwable failure : everyFailure()) {
      keys.add("key" + keys.size());
      other.fail("commit", failure).fail("commit", failure);
      beginAndWrite(keys.get(keys.size() - 1), otherFirst, named);

      Throwable thrown = catchThrowable(manager::commit);

      if (isHeuristic(failure)) {
        assertThat(thrown).isInstanceOf(HeuristicMixedException.class);
      } else {
        assertThat(thrown).isNull();
      }
      assertThat(coordinator.recover()).isFalse();
      assertThat(coordinator.unsettled()).hasSize(1);
      assertSettledWith(keys.toArray(String[]::new));
    }
    assertThat(other.calls("rollback")).isZero();
    assertThat(other.calls("forget")).isZero();
  }

  /** MariaDB answers so for as long as the connection that prepared the branch lingers. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aListedBranchThatIsCalledUnknownOutlastsRestarts(boolean named) throws Exception {
    start();
    other.fail("commit", 0).fail("commit", XAER_NOTA).fail("commit", XAER_NOTA);
    beginAndWrite("a", true, named);
    manager.commit();

    start();
    assertThat(coordinator.recover()).isFalse();
    start();

    assertSettledWith("a");
  }

  @Test
  void aDatabaseThatRestartsBetweenThePhasesCommitsOnceItIsBack() throws Exception {
    start();
    XAException terminated = new XAException(XAER_RMERR);
    terminated.initCause(new SQLException("terminating connection", "57P01"));
    other.fail("commit", terminated);
    beginAndWrite("a");
    manager.commit();
    other.fail("connect", new SQLException("refused")).fail("connect", new SQLException("refused"));

    assertThat(coordinator.recover()).isFalse();
    assertThatThrownBy(() -> coordinator.discard(coordinator.unsettled().get(0)))
        .hasMessageContaining("Cannot reach \"other\"");

    assertSettledWith("a");
  }

  @Test
  void aRollbackThatADatabaseRestartInterruptsIsNotHeuristic() throws Exception {
    start();
    other.fail("rollback", XAER_RMERR);
    beginAndWrite("a");
    other.before("prepare", fixture::kill);

    assertThatThrownBy(manager::commit).isInstanceOf(RollbackException.class);

    coordinator.session(fixture.store()).close();
    assertSettledWith();
    assertThat(other.rollbacks).hasValue(1);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aCommitWhoseAnswerWasLostIsForgottenOnceTheBranchIsNotListed(boolean named)
      throws Exception {
    start();
    other.before("commit", () -> commitAndLoseTheAnswer());
    beginAndWrite("a", true, named);
    manager.commit();
    other.fail("recover", XAER_RMFAIL);

    assertThat(coordinator.recover()).isFalse();
    assertThat(coordinator.unsettled()).hasSize(1);
    assertSettledWith("a");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void anUnnamedBranchThatCommittedBeforeARestartIsForgottenIfItsManagerIsKnown(boolean known)
      throws Exception {
    other.knowsItsOwn = known;
    start(Map.of("other", other, "third", new MockManager()));
    other.before("commit", () -> commitAndLoseTheAnswer());
    beginAndWrite("a", true, false);
    manager.commit();

    start();

    assertThat(coordinator.unsettled()).hasSize(known ? 0 : 1);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aBranchThatIsHiddenWhileItCommitsIsCommittedWhenItTurnsUpAgain(boolean sentByRecovery)
      throws Exception {
    AtomicReference<MockManager> seen = new AtomicReference<>(other);
    Map<String, RecoverySource> sources = Map.of("other", () -> seen.get().connect());
    start(sources);
    other.fail("commit", XAER_RMFAIL);
    beginAndWrite("a");
    manager.commit();
    if (sentByRecovery) {
      other.fail("commit", XAER_RMFAIL);
      start(sources);
    }
    seen.set(new MockManager());
    assertThat(coordinator.recover()).isTrue();

    start();

    assertSettledWith("a");
  }

  @Test
  void aBranchThatCanNeitherEndNorRollBackHasNotCommitted() throws Exception {
    start();
    other.fail("end", XAER_RMFAIL).fail("rollback", XAER_RMFAIL);
    manager.begin();
    coordinator.enlist("other", other.resource());

    assertThatThrownBy(manager::commit).isInstanceOf(RollbackException.class);

    assertSettledWith();
  }

  @ParameterizedTest
  @ValueSource(ints = {XAER_RMERR, XAException.XA_RETRY})
  void aFailedOnePhaseCommitOfABranchThatIsThenUnknownMayHaveCommitted(int code) throws Exception {
    start();
    other.fail("commit", code).fail("rollback", XAException.XAER_NOTA);
    manager.begin();
    coordinator.enlist("other", other.resource());

    assertThatThrownBy(manager::commit).isInstanceOf(HeuristicMixedException.class);
  }

  @Test
  void aBranchThatWaitsForItsThreadIsRolledBackOnceThatHasDied() throws Exception {
    timeoutSeconds = 1;
    start();
    Task.run(
            () -> {
              beginAndWrite("a");
              await()
                  .pollInSameThread()
                  .until(() -> manager.getStatus() == Status.STATUS_ROLLEDBACK);
              assertThat(other.rollbacks).hasValue(0);
            })
        .result();

    await().untilAsserted(() -> assertThat(other.rollbacks).hasValue(1));
  }

  @Test
  void aCommitSaysWhyItsDecisionCouldNotBeLogged() throws Exception {
    start();
    Folders.delete(directory.resolve("decisions"));
    await().until(() -> catchThrowable(coordinator::unsettled) != null);
    beginAndWrite("a");

    assertThatThrownBy(manager::commit)
        .isInstanceOf(RollbackException.class)
        .hasMessageContaining("is missing")
        .hasCauseInstanceOf(StoreDamagedException.class);
  }

  @Test
  void aResourceHearsOfTheCommitEvenIfRecoveryWasQuicker() throws Exception {
    patience = Duration.ofMillis(500);
    MockManager slow = new MockManager();
    start(Map.of("other", other, "slow", slow));
    slow.before(
        "commit",
        () ->
            await()
                .until(
                    () -> {
                      coordinator.recover();
                      return other.commits.get() == 1;
                    }));
    manager.begin();
    coordinator.enlist("slow", slow.resource());
    coordinator.enlist("other", other.resource());

    manager.commit();

    assertThat(other.calls("commit")).isEqualTo(2);
    assertThat(coordinator.recover()).isTrue();
  }

  @Test
  void aBranchThatTwoSourcesClaimGetsNoName() throws Exception {
    start(Map.of("other", other, "twin", other));
    other.before("commit", () -> commitAndLoseTheAnswer());
    beginAndWrite("a", true, false);
    manager.commit();

    start(Map.of("other", other, "twin", other));

    assertThat(coordinator.unsettled()).hasSize(1);
  }

  @Test
  void anUnnamedBranchIsKnownByTheScanThatListedIt() throws Exception {
    other.knowsItsOwn = false;
    start();
    other.fail("commit", XAER_RMFAIL).before("commit", () -> commitAndLoseTheAnswer());
    beginAndWrite("a", true, false);
    manager.commit();
    start();
    assertThat(coordinator.unsettled()).hasSize(1);

    start();

    assertSettledWith("a");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theScanOfAnotherResourceManagerProvesNothing(boolean named) throws Exception {
    start(Map.of("other", other, "third", new MockManager()));
    other.fail("commit", XAER_RMFAIL).fail("connect", XAER_RMFAIL);
    beginAndWrite("a", true, named);
    manager.commit();

    assertThat(coordinator.recover()).isFalse();
    start(Map.of("third", new MockManager()));
    assertThat(coordinator.recover()).isFalse();

    start();
    assertSettledWith("a");
  }

  @Test
  void aBranchOfADiscardedDecisionCommitsWhenItTurnsUp() throws Exception {
    start();
    other.fail("commit", XAER_RMFAIL);
    beginAndWrite("a");
    manager.commit();
    start(Map.of());
    String id = coordinator.unsettled().get(0);

    coordinator.discard(id);

    assertThat(warnings.messages()).anyMatch(line -> line.contains(id + " was discarded"));
    assertThat(coordinator.recover()).isTrue();
    start();
    assertSettledWith("a");
  }

  @ParameterizedTest
  @ValueSource(ints = {XAER_NOTA, XAER_RMERR, XAException.XAER_PROTO})
  void aDecisionIsNotDiscardedWhileABranchRefusesItsCommit(int code) throws Exception {
    start();
    other.fail("commit", code).fail("commit", code);
    beginAndWrite("a");
    manager.commit();

    assertThatThrownBy(() -> coordinator.discard(coordinator.unsettled().get(0)))
        .hasMessageContaining("may still await the decision");

    assertSettledWith("a");
  }

  @ParameterizedTest
  @CsvSource({
    XA_HEURRB + ", false",
    XA_HEURRB + ", true",
    XA_RBROLLBACK + ", false",
    XA_RBROLLBACK + ", true"
  })
  void aBranchThatWasRolledBackStaysUnsettledThoughItIsNotListed(int code, boolean inRecovery)
      throws Exception {
    start();
    if (inRecovery) {
      other.fail("commit", XAER_RMFAIL);
    }
    other.before(
        "commit",
        () -> {
          other.endAll(false);
          throw new XAException(code);
        });
    beginAndWrite("a");

    assertThat(catchThrowable(manager::commit) instanceof HeuristicMixedException)
        .isEqualTo(!inRecovery);

    assertThat(accounts(fixture.store())).containsOnlyKeys("a");
    assertThat(coordinator.recover()).isFalse();
    start();
    assertThat(coordinator.recover()).isFalse();
    coordinator.discard(coordinator.unsettled().get(0));
    assertThat(coordinator.recover()).isTrue();
  }

  @Test
  void aResourceThatAsksToBeFirstCannotRollBackTheRest() throws Exception {
    class First extends MockManager.Connection implements FirstResource {
      First() {
        other.super();
      }
    }
    start();
    other.fail("commit", XAER_RMERR);
    other.before("prepare", () -> assertThat(fixture.store().prepared()).isEmpty());
    manager.begin();
    table.put("a", 1L);
    coordinator.enlist("other", new First());
    manager.commit();

    assertSettledWith("a");
  }

  @Test
  void aLastResourceWithAnUnknownOutcomeIsNotCalledARollback() throws Exception {
    class Last extends MockManager.Connection implements LastResourceCommitOptimisation {
      Last() {
        other.super();
      }
    }
    start();
    other.fail("commit", new NullPointerException());
    manager.begin();
    table.put("a", 1L);
    coordinator.enlist("other", new Last());

    assertThatThrownBy(manager::commit).isInstanceOf(HeuristicMixedException.class);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aOnePhaseErrorCountsAsARollbackOnlyIfTheResourceStillAnswers(boolean answers)
      throws Exception {
    start();
    other.fail("commit", XAER_RMERR);
    if (!answers) {
      other.fail("rollback", XAER_RMERR);
    }
    manager.begin();
    coordinator.enlist("other", other.resource());

    assertThatThrownBy(manager::commit)
        .isInstanceOf(answers ? RollbackException.class : HeuristicMixedException.class);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void recoveryBesideHealthyCommitsTouchesNothingAndWarnsOfNothing(boolean named) {
    interval = Duration.ofMillis(1);
    start();
    Task.inParallel(
        4,
        thread ->
            Task.run(
                    () -> {
                      for (int i = 0; i < 50 || other.calls("connect") < 100; i++) {
                        beginAndWrite("key" + thread, i % 2 == 0, named);
                        manager.commit();
                        beginAndWrite("key" + thread, i % 2 == 0, named);
                        manager.rollback();
                      }
                    })
                .result());

    assertThat(coordinator.unsettled()).isEmpty();
    assertThat(other.calls("commit")).isEqualTo(other.calls("prepare"));
    assertThat(other.calls("rollback")).isEqualTo(other.calls("prepare"));
    start();
    assertThat(coordinator.unsettled()).isEmpty();
    assertThat(warnings.messages()).isEmpty();
  }

  /** Release 1.0.0 rolled back the rest after a first branch's XAER_RMERR, and noted that last. */
  @Test
  void aRecordWhoseOtherBranchesWereRolledBackIsNotADecisionToCommit() throws Exception {
    start();
    other.fail("commit", XAException.XA_HEURHAZ);
    beginAndWrite("a");
    assertThatThrownBy(manager::commit).isInstanceOf(HeuristicMixedException.class);
    editTheOnlyRecord(
        record ->
            ByteBuffer.wrap(record)
                .putInt(record.length - Integer.BYTES, TwoPhaseOutcome.HEURISTIC_ROLLBACK)
                .array());

    start();

    assertThat(other.rollbacks).hasValue(1);
    assertThat(coordinator.unsettled()).hasSize(1);
  }

  @Test
  void aRecordThatCannotBeReadLeavesItsBranchesAloneAndStopsNoOther() throws Exception {
    start();
    other.fail("commit", XAER_RMFAIL).fail("commit", XAER_RMFAIL);
    beginAndWrite("a");
    manager.commit();
    editTheOnlyRecord(record -> Arrays.copyOf(record, record.length / 2));
    start();
    beginAndWrite("b");
    manager.commit();

    assertThat(coordinator.recover()).isFalse();

    assertThat(other.commits).hasValue(1);
    assertThat(other.inDoubt()).isOne();
    assertThat(warnings.messages()).anyMatch(line -> line.contains("cannot be read"));
  }

  private void editTheOnlyRecord(UnaryOperator<byte[]> edit) {
    coordinator.close();
    try (Store log = Store.open(directory.resolve("decisions"))) {
      log.run(
          tx -> {
            Table<String, byte[]> records =
                tx.table(TableSpec.tree("decisions", Codec.STRING, Codec.BYTES));
            drain(records.scan()).forEach((key, record) -> records.put(key, edit.apply(record)));
          });
    }
  }

  private void commitAndLoseTheAnswer() throws XAException {
    other.endAll(true);
    throw new XAException(XAER_RMFAIL);
  }
}
