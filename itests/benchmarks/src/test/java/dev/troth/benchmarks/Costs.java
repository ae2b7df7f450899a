package dev.troth.benchmarks;

import static dev.troth.benchmarks.Report.format;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.VerboseMode;

/** What Troth costs and how it scales, each measured by a {@link Probe} in a JVM of its own. */
final class Costs {
  private final Path data;
  private final Report report;

  Costs(Path data, Report report) {
    this.data = data;
    this.report = report;
  }

  /** Takes a pattern of the names below. */
  void measure(String wanted) throws Exception {
    if ("CHILD".matches(wanted)) {
      child();
    }
    if ("LATENCY".matches(wanted)) {
      latency();
    }
    if ("COMPACT".matches(wanted)) {
      compaction();
    }
    if ("JTA".matches(wanted)) {
      coordinator(1);
      coordinator(16);
    }
    if ("SCALE".matches(wanted)) {
      scale();
    }
  }

  /** JMH finishes one benchmark before the next, so the two take turns in runs of their own. */
  private void child() throws RunnerException {
    List<Double> bare = new ArrayList<>();
    List<Double> inChild = new ArrayList<>();
    for (int round = 0; round < 7; round++) {
      bare.add(nanos("put"));
      inChild.add(nanos("putInChild"));
    }
    report.cost(
        "A child that puts one key and commits",
        "at most 3 times the bare put",
        format(
            "%.0f ns, %.1f times the bare put",
            Meter.median(inChild), Meter.median(inChild) / Meter.median(bare)));
  }

  private static double nanos(String innerLoop) throws RunnerException {
    return new org.openjdk.jmh.runner.Runner(
            new OptionsBuilder()
                .include(InnerLoops.class.getName() + "." + innerLoop + "$")
                .verbosity(VerboseMode.SILENT)
                .shouldFailOnError(true)
                .build())
        .runSingle()
        .getPrimaryResult()
        .getScore();
  }

  /** The bare force's tail differs twentyfold from one run to the next, so one run says little. */
  private void latency() throws IOException {
    List<double[]> runs = new ArrayList<>();
    for (int run = 0; run < 5; run++) {
      runs.add(probe(3072, "latency" + run, "latency", 4));
    }
    ToDoubleFunction<double[]> ratio = run -> run[1] / run[2];
    runs.sort(Comparator.comparingDouble(ratio));
    double[] figures = runs.get(2);
    report.cost(
        "Size after the load of 116 MB", "at most 300 MB", format("%.0f MB", figures[0] / 1e6));
    report.cost(
        "99.9th percentile of forced commits, with checkpoints running",
        "at most 10 times the bare force's",
        format(
            "%.2f ms, %.1f times the bare force's %.2f ms, over %.0f checkpoints (%.1f to %.1f times in five runs)",
            figures[1] / 1e6,
            ratio.applyAsDouble(figures),
            figures[2] / 1e6,
            figures[3],
            ratio.applyAsDouble(runs.get(0)),
            ratio.applyAsDouble(runs.get(4))));
  }

  private void compaction() throws IOException {
    double[] figures = probe(3072, "compact", "compact", 3);
    report.cost(
        "Size after compaction",
        "at most 145 MB",
        format(
            "%.0f MB, in %.1f s; %.2f MB after removing everything",
            figures[0] / 1e6, figures[1], figures[2] / 1e6));
  }

  private void scale() throws IOException {
    double[] figures = probe(256, "scale", "scale", 4);
    report.cost(
        "10,000,000 records in a heap of 256 MiB",
        "works, with a bounded log",
        format(
            "%,.0f puts, %,.0f gets and %,.0f scanned a second; log at most %.0f MB",
            figures[0], figures[1], figures[2], figures[3] / 1e6));
    List<Double> reopenings = new ArrayList<>();
    for (int round = 0; round < 3; round++) {
      probe(256, "scale", "writeAndHalt", 1);
      reopenings.add(probe(256, "scale", "reopen", 1)[0]);
    }
    report.cost(
        "Opening that store after a kill in the middle of writing",
        "under 3 s",
        format("%.1f s, the worst of three", Collections.max(reopenings)));
  }

  private void coordinator(int threads) throws IOException {
    List<Double> bundled = new ArrayList<>();
    List<Double> plain = new ArrayList<>();
    for (int round = 0; round < 3; round++) {
      bundled.add(probe(1024, "bundled" + threads + round, "bundled " + threads, 1)[0]);
      plain.add(probe(1024, "plain" + threads + round, "plain " + threads, 1)[0]);
    }
    report.cost(
        "JTA commit over two stores, " + threads + (threads == 1 ? " thread" : " threads"),
        "1.25 times Narayana's default log",
        format(
            "%,.0f a second, %.2f times its %,.0f",
            Meter.median(bundled),
            Meter.median(bundled) / Meter.median(plain),
            Meter.median(plain)));
  }

  private double[] probe(int heap, String directory, String command, int count) throws IOException {
    return Remote.figures(heap, data.resolve(directory), Probe.class, command, count);
  }
}
