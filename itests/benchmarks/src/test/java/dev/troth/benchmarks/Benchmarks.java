package dev.troth.benchmarks;

import dev.troth.testing.Folders;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Measures Troth beside its peers and the bare disk, and writes {@code results.md} and {@code
 * ratios.svg}. Takes the directory for those, and a pattern each for the workloads and the
 * contenders to run. The {@link Costs}, {@link Comparisons} and {@link SyncCosts} count as
 * workloads.
 */
final class Benchmarks {
  private static final int ROUNDS = Integer.getInteger("rounds", 9);
  private static final int LOAD_ROUNDS = 3;
  private static final Duration ROUND = Duration.ofMillis(1500);

  private Benchmarks() {}

  public static void main(String[] args) throws Exception {
    Path output = Files.createDirectories(Path.of(args[0]));
    Path data = output.resolve("data");
    Folders.delete(data);
    Report report = new Report();
    Map<Contender, Remote> remotes = new EnumMap<>(Contender.class);
    try {
      for (Contender contender : Contender.values()) {
        if (contender.name().matches(args[2])) {
          remotes.put(contender, new Remote(contender, data.resolve(contender.name())));
        }
      }
      // Reads go first, while no engine has yet been left with writes to tidy up.
      for (Workload workload :
          Stream.concat(
                  EnumSet.range(Workload.GET_1, Workload.SCAN).stream(),
                  EnumSet.range(Workload.FORCED_1, Workload.LOAD).stream())
              .toList()) {
        if (workload.name().matches(args[1])) {
          measure(workload, remotes, report);
        }
      }
    } finally {
      remotes.values().forEach(Remote::close);
    }
    new Costs(data, report).measure(args[1]);
    new Comparisons(data, report).measure(args[1]);
    if ("SYNC".matches(args[1])) {
      SyncCosts.measure(report, output);
    }
    Folders.delete(data);
    Files.writeString(output.resolve("results.md"), report.tables());
    Files.writeString(output.resolve("ratios.svg"), report.chart());
    System.out.println("\n" + report.tables() + "\nThe tables and a chart are in " + output);
  }

  /** The first round only warms up. The disk's rate drifts, so it takes turns with the others. */
  private static void measure(Workload workload, Map<Contender, Remote> remotes, Report report)
      throws IOException {
    boolean withDisk = workload == Workload.FORCED_1 || workload == Workload.XA_1;
    Map<Contender, List<Double>> rates = new EnumMap<>(Contender.class);
    for (int round = 0; round <= (workload == Workload.LOAD ? LOAD_ROUNDS : ROUNDS); round++) {
      for (Contender contender : remotes.keySet()) {
        Workload own = contender == Contender.DISK && withDisk ? Workload.FORCE : workload;
        if (contender.workloads.contains(own) && (round > 0 || workload != Workload.LOAD)) {
          double rate = remotes.get(contender).measure(own, ROUND);
          if (round > 0) {
            rates.computeIfAbsent(contender, unused -> new ArrayList<>()).add(rate);
          }
        }
      }
    }
    rates.forEach(
        (contender, samples) -> {
          report.rate(workload, contender, Meter.median(samples));
          System.out.printf(
              Locale.ROOT,
              "%s, %s: %s%n",
              workload.title,
              contender.title,
              samples.stream().map(Math::round).toList());
        });
  }
}
