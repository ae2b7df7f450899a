package dev.troth.benchmarks;

import static dev.troth.benchmarks.Report.format;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.openjdk.jmh.results.RunResult;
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
    if ("JTA".matches(wanted)) {
      coordinator(1);
      coordinator(16);
    }
    if ("SCALE".matches(wanted)) {
      scale();
    }
  }

  private void child() throws RunnerException {
    Map<String, Double> nanos = new HashMap<>();
    for (RunResult result :
        new org.openjdk.jmh.runner.Runner(
                new OptionsBuilder()
                    .include(InnerLoops.class.getName())
                    .verbosity(VerboseMode.SILENT)
                    .shouldFailOnError(true)
                    .build())
            .run()) {
      nanos.put(result.getPrimaryResult().getLabel(), result.getPrimaryResult().getScore());
    }
    report.cost(
        "A child that puts one key and commits",
        "at most 3 times the bare put",
        format(
            "%.0f ns, %.1f times the bare put",
            nanos.get("putInChild"), nanos.get("putInChild") / nanos.get("put")));
  }

  private void latency() throws IOException {
    double[] figures = probe(3072, "latency", "latency", 4);
    report.cost(
        "Size after the load of 116 MB", "at most 300 MB", format("%.0f MB", figures[0] / 1e6));
    report.cost(
        "99.9th percentile of forced commits, with checkpoints running",
        "at most 10 times the bare force's",
        format(
            "%.2f ms, %.1f times the bare force's %.2f ms, over %.0f checkpoints",
            figures[1] / 1e6, figures[1] / figures[2], figures[2] / 1e6, figures[3]));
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
    Path home = Files.createDirectories(data.resolve(directory));
    Process process = Remote.jvm(heap, Probe.class, command).directory(home.toFile()).start();
    try {
      double[] figures = new double[count];
      for (int i = 0; i < count; i++) {
        figures[i] = Remote.await(process.inputReader(UTF_8), Probe.FIGURE);
      }
      return figures;
    } finally {
      process.destroyForcibly().onExit().join();
    }
  }
}
