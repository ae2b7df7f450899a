package dev.troth.benchmarks;

import dev.troth.testing.Task;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Runs steps on several threads for a while. */
final class Meter {
  interface Step {
    /** Returns how many units of work it did. */
    long run(int thread) throws Exception;
  }

  private Meter() {}

  /** Returns units a second. */
  static double rate(int threads, Duration time, Step step) {
    long start = System.nanoTime();
    long end = start + time.toNanos();
    List<Task<Long>> running =
        IntStream.range(0, threads)
            .mapToObj(
                thread ->
                    Task.call(
                        () -> {
                          long units = 0;
                          do {
                            units += step.run(thread);
                          } while (System.nanoTime() - end < 0);
                          return units;
                        }))
            .toList();
    return running.stream().mapToLong(Task::result).sum() / secondsSince(start);
  }

  static double secondsSince(long startNanos) {
    return (System.nanoTime() - startNanos) / 1e9;
  }

  static double median(Collection<Double> samples) {
    return percentile(samples.stream().mapToDouble(Double::doubleValue), 0.5);
  }

  static double percentile(DoubleStream samples, double share) {
    double[] sorted = samples.sorted().toArray();
    return sorted[(int) (share * sorted.length)];
  }
}
