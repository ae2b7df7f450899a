package dev.troth.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.testing.Folders;
import dev.troth.testing.QuietLog;
import dev.troth.testing.Seeds;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.LongPredicate;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@Tag(Seeds.TAG)
@ExtendWith(QuietLog.class)
class SimulationTest {

  private static final int SHORT = 24;

  private final Coverage coverage = new Coverage();

  @AfterEach
  void report(org.junit.jupiter.api.TestInfo test) {
    System.out.println(test.getDisplayName() + ": " + coverage);
  }

  @Test
  void randomHistoriesSurvivePowerCutsAndFaults() {
    Seeds.run(60, seed -> randomHistory(seed, coverage));

    if (Seeds.areFixed()) {
      assertThat(coverage.of("cuts")).isGreaterThanOrEqualTo(10_000);
      assertThat(
              List.of(
                  "cuts during recovery",
                  "cuts that lost unforced work",
                  "locks found restored",
                  "old snapshots read",
                  "commits during a checkpoint",
                  "failures of WRITE",
                  "failures of FORCE",
                  "failures of READ",
                  "full disks",
                  "operations on scratch files",
                  "actions discarded",
                  "appends",
                  "compactions",
                  "digests",
                  "adds",
                  "range writes",
                  "streams",
                  "calls of an operation",
                  "OutcomeUnknownException"))
          .allSatisfy(event -> assertThat(coverage.of(event)).as(event).isGreaterThan(10));
    }
  }

  @Test
  void thePowerMayBeCutBeforeEveryChangeOfTheDisk() {
    Seeds.run(
        6,
        seed ->
            new History(seed, new Weather(seed, 1, n -> false, n -> false, coverage), coverage)
                .run(2 * SHORT));

    assertThat(coverage.of("cuts")).isPositive();
  }

  @Test
  void everySingleOperationMayFailOrFindTheDiskFull() {
    Seeds.run(3, seed -> failEachOperation(seed, SHORT, 0));

    assertThat(coverage.of("failures of RENAME")).isPositive();
  }

  @Test
  void creatingAStoreMayFailAtEachStepAndLosePowerAtEachAfterIt() {
    Seeds.run(6, seed -> failEachOperation(seed, 0, 1));

    assertThat(coverage.of("cuts")).isPositive();
  }

  @Test
  void theArchiveLeadsToWhatEachPowerCutLeaves() {
    Seeds.run(
        6,
        seed -> {
          Path home = Folders.temporary();
          try {
            Weather weather = new Weather(seed, 0.1, n -> false, n -> false, coverage);
            new History(seed, weather, coverage, new Archiving(home)).run(40);
          } finally {
            Folders.delete(home);
          }
        });

    assertThat(coverage.of("restores")).isPositive();
  }

  @Test
  void aSeedRepeatsItsHistory() {
    Coverage again = new Coverage();

    randomHistory(1, coverage);
    randomHistory(1, again);

    assertThat(again).hasToString(coverage.toString());
  }

  private void failEachOperation(long seed, int steps, double cutRate) {
    LongPredicate never = number -> false;
    Weather fair = new Weather(seed, 0, never, never, coverage);
    new History(seed, fair, coverage).run(steps);
    for (long i = 0; i < fair.operations(); i++) {
      long fatal = i;
      LongPredicate once = number -> number == fatal;
      new History(seed, new Weather(seed + i, cutRate, once, never, coverage), coverage).run(steps);
      new History(seed, new Weather(seed + i, cutRate, never, once, coverage), coverage).run(steps);
    }
  }

  /** Every other history has a sound disk, and so must lose nothing unless its power is cut. */
  private static void randomHistory(long seed, Coverage coverage) {
    SplittableRandom dice = new SplittableRandom(~seed);
    double rate = seed % 2 == 0 ? 0 : 0.003;
    Weather weather =
        new Weather(
            dice.nextLong(),
            0.12,
            number -> dice.nextDouble() < rate,
            number -> dice.nextDouble() < rate / 5,
            coverage);
    new History(seed, weather, coverage).run(200);
  }
}
