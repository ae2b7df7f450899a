package dev.troth.testing;

import java.time.Duration;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.LongStream;

/**
 * Runs a randomized test: on fixed seeds in the build, on fresh ones for {@code -Dsoak=MINUTES}, or
 * on the one given as {@code -Dseed=N}. Tests that use it have the tag {@link #TAG}.
 */
public final class Seeds {
  public static final String TAG = "seeded";

  private Seeds() {}

  public interface Run {
    void with(long seed) throws Exception;
  }

  /** Returns for how long the test was asked to run, if it was. */
  public static Optional<Duration> soak() {
    return Optional.ofNullable(System.getProperty("soak"))
        .map(minutes -> Duration.ofSeconds(Math.round(60 * Double.parseDouble(minutes))));
  }

  /** Returns whether the seeds are the build's, whose coverage a test may therefore assert. */
  public static boolean areFixed() {
    return soak().isEmpty() && Long.getLong("seed") == null;
  }

  public static void run(int fixedSeeds, Run run) {
    if (areFixed()) {
      LongStream.range(0, fixedSeeds).forEach(seed -> attempt(seed, run));
    } else if (soak().isEmpty()) {
      attempt(Long.getLong("seed"), run);
    } else {
      long end = System.nanoTime() + soak().orElseThrow().toNanos();
      do {
        attempt(new SplittableRandom().nextLong(), run);
      } while (System.nanoTime() - end < 0);
    }
  }

  private static void attempt(long seed, Run run) {
    try {
      run.with(seed);
    } catch (Exception | AssertionError e) {
      throw new AssertionError("Repeat this with -Dseed=" + seed + ": " + e, e);
    }
  }
}
