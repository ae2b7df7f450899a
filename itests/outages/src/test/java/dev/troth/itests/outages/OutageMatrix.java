package dev.troth.itests.outages;

import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.Codec;
import dev.troth.Snapshot;
import dev.troth.Table;
import dev.troth.TableSpec;
import dev.troth.itests.support.Waiting;
import dev.troth.testing.StoreFixture;
import dev.troth.testing.Tables;
import dev.troth.xa.Coordinator;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * One outage of a server meets 32 transactions: at each {@link Step}, in both orders of enlistment,
 * one that goes on during the outage and one that goes on after it. Recovery runs all the while.
 */
abstract class OutageMatrix {
  private static final TableSpec<Long, Long> NUMBERS =
      TableSpec.tree("numbers", Codec.LONG, Codec.LONG);

  @RegisterExtension final StoreFixture fixture = new StoreFixture();
  @TempDir Path log;

  private final List<HeldTransaction> during = new ArrayList<>();
  private final List<HeldTransaction> after = new ArrayList<>();
  private Participant participant;
  private Relay recoveryRelay;
  private Coordinator coordinator;

  /** Returns the server with none of an earlier test's numbers. */
  abstract Participant participant() throws Exception;

  @BeforeEach
  void holdATransactionAtEachStep() throws Exception {
    participant = participant();
    recoveryRelay = new Relay(participant.server().port());
    startCoordinator();
    Table<Long, Long> numbers = coordinator.session(fixture.store()).table(NUMBERS);
    for (List<HeldTransaction> group : List.of(during, after)) {
      for (Step step : Step.values()) {
        for (boolean storeFirst : new boolean[] {true, false}) {
          group.add(new HeldTransaction(participant, all().size(), step, storeFirst));
        }
      }
    }
    advance(step -> !step.isInSecondPhase(), numbers);
    coordinator.recover();
    assertThat(participant.inDoubt())
        .as("prepared but undecided, and left alone by recovery")
        .isEqualTo(8);
    // These come last, because recovery takes over a second phase that stalls for some seconds.
    advance(Step::isInSecondPhase, numbers);
  }

  private void advance(Predicate<Step> steps, Table<Long, Long> numbers) {
    List<HeldTransaction> chosen = all().stream().filter(held -> steps.test(held.step)).toList();
    chosen.forEach(held -> held.begin(coordinator, numbers));
    chosen.forEach(HeldTransaction::awaitStep);
  }

  @AfterEach
  void closeAll() {
    all().forEach(HeldTransaction::close);
    recoveryRelay.close();
    coordinator.close();
  }

  @Test
  void theServerIsRestarted() throws Exception {
    participant.server().stop();
    goOnWithoutTheServerAndStartIt();
    awaitRecovery();
    assertOutcomes();
  }

  @Test
  void theServerIsKilled() throws Exception {
    participant.server().kill();
    goOnWithoutTheServerAndStartIt();
    awaitRecovery();
    assertOutcomes();
  }

  /** The server keeps the sessions of clients that have given up, and with them their branches. */
  @ParameterizedTest(name = "requests that were on their way arrive late: {0}")
  @ValueSource(booleans = {false, true})
  void theServerIsCutOffSilently(boolean arriveLate) throws Exception {
    relays().forEach(Relay::cut);
    during.forEach(HeldTransaction::release);
    Waiting.until(() -> during.stream().allMatch(HeldTransaction::isDoneOrStuck));
    assertThat(coordinator.recover()).as("settled while the server is silent").isFalse();
    relays().forEach(Relay::failClients);
    finish(during);

    recoveryRelay.heal();
    recoveryRelay.failClients();
    finish(after);
    for (int round = 0; round < 3; round++) {
      coordinator.recover();
    }
    // What recovery has learnt from those rounds must not be lost or misread by a restart.
    coordinator.close();
    startCoordinator();

    for (Relay relay : relays()) {
      relay.failServer(arriveLate);
    }
    awaitRecovery();
    participant.repairAfterCut();
    assertOutcomes();
  }

  private void goOnWithoutTheServerAndStartIt() throws Exception {
    try {
      finish(during);
      assertThat(coordinator.recover()).as("settled while the server is down").isFalse();
    } finally {
      participant.server().start();
    }
    finish(after);
  }

  private static void finish(List<HeldTransaction> group) {
    group.forEach(HeldTransaction::release);
    for (HeldTransaction held : group) {
      assertThat(held.committed()).as("%s has committed", held).isEqualTo(held.step.commits);
    }
  }

  private void awaitRecovery() {
    Waiting.patiently()
        .untilAsserted(
            () -> {
              boolean settled = coordinator.recover();
              assertThat(coordinator.unsettled()).as("decisions").isEmpty();
              assertThat(participant.inDoubt()).as("in doubt in the server").isZero();
              assertThat(settled).isTrue();
            });
  }

  private void assertOutcomes() throws Exception {
    assertThat(fixture.store().prepared()).isEmpty();
    assertThat(participant.inDoubt()).isZero();
    List<Long> committed =
        all().stream().filter(held -> held.step.commits).map(held -> held.number).toList();
    try (Snapshot snapshot = fixture.store().snapshot()) {
      assertThat(Tables.drain(snapshot.table(NUMBERS).scan()))
          .isEqualTo(committed.stream().collect(toMap(number -> number, number -> 1L)));
    }
    participant.assertCommitted(committed);
  }

  private void startCoordinator() throws Exception {
    coordinator =
        Coordinator.builder(log)
            .store(fixture.store())
            .resource(HeldTransaction.SERVER, participant.recoverySource(recoveryRelay.port()))
            .transactionTimeout(Duration.ofMinutes(5))
            .recoveryInterval(Duration.ofMillis(250))
            .start();
  }

  private List<HeldTransaction> all() {
    return Stream.concat(during.stream(), after.stream()).toList();
  }

  private List<Relay> relays() {
    return Stream.concat(Stream.of(recoveryRelay), all().stream().map(held -> held.relay)).toList();
  }
}
