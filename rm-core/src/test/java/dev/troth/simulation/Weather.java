package dev.troth.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.TrothException;
import dev.troth.testing.SimulatedDisk;
import dev.troth.testing.WatchedDisk;
import java.io.IOException;
import java.util.SplittableRandom;
import java.util.function.LongPredicate;

/** Decides when a history's disk fails and when its power is cut. */
final class Weather {
  private final SplittableRandom random;
  private final double cutRate;
  private final LongPredicate failsAt;
  private final LongPredicate fillsAt;
  private final Coverage coverage;
  private long operations;
  private long faults;
  private boolean calm;

  /** Whether a fault has yet to show as an error. Some never do. */
  private boolean unexplained;

  /** Whether a write or a force has failed since the store was opened. */
  private boolean mustNotWrite;

  /** For how many more changes cuts come at a rate of their own, to examine what a fault left. */
  private int aftermath;

  private double aftermathRate;

  /** The predicates take the number of an operation. */
  Weather(
      long seed, double cutRate, LongPredicate failsAt, LongPredicate fillsAt, Coverage coverage) {
    this.random = new SplittableRandom(seed);
    this.cutRate = cutRate;
    this.failsAt = failsAt;
    this.fillsAt = fillsAt;
    this.coverage = coverage;
  }

  long operations() {
    return operations;
  }

  long faults() {
    return faults;
  }

  boolean cutsNow() {
    aftermath = Math.max(0, aftermath - 1);
    return random.nextDouble() < (aftermath > 0 ? Math.max(cutRate, aftermathRate) : cutRate);
  }

  void before(WatchedDisk.Operation operation, String file, SimulatedDisk disk) {
    // A scratch file fails alone, and its transaction removes it whatever has become of the store.
    boolean scratch = file.endsWith(".scratch");
    assertThat(mustNotWrite && !scratch && operation.isChange())
        .as("a change after a failed write or force")
        .isFalse();
    if (scratch) {
      coverage.count("operations on scratch files");
    }
    long number = operations++;
    if (!calm && failsAt.test(number)) {
      disk.failNext(random);
      mustNotWrite |=
          !scratch
              && (operation == WatchedDisk.Operation.WRITE
                  || operation == WatchedDisk.Operation.FORCE);
      // Only a failed force makes the cache differ from the disk for good.
      note("failures of " + operation, operation == WatchedDisk.Operation.FORCE ? 0.5 : 0.05);
    } else if (!calm && fillsAt.test(number)) {
      disk.setFull(true);
      note("full disks", 0.05);
    }
  }

  /** Accepts an error of the store if a fault can have caused it, and frees space. */
  void explain(TrothException error, SimulatedDisk disk) {
    Throwable cause = error;
    while (cause.getCause() != null) {
      cause = cause.getCause();
    }
    if (!unexplained || !(cause instanceof IOException)) {
      throw error;
    }
    disk.setFull(false);
    coverage.count(error.getClass().getSimpleName());
  }

  void reopening() {
    mustNotWrite = false;
  }

  /** Ends the faults. */
  void calm(SimulatedDisk disk) {
    calm = true;
    disk.setFull(false);
  }

  private void note(String fault, double rate) {
    aftermathRate = rate;
    faults++;
    unexplained = true;
    aftermath = 40;
    coverage.count(fault);
  }
}
