package dev.troth.benchmarks;

import static dev.troth.benchmarks.Report.format;

import dev.troth.testing.Folders;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** The kinds of table beside each other, and the papers' experiments beside Berkeley DB JE. */
final class Comparisons {
  private final Path data;
  private final Report report;

  Comparisons(Path data, Report report) {
    this.data = data;
    this.report = report;
  }

  /** Takes a pattern of the names below. */
  void measure(String wanted) throws IOException {
    if ("KINDS".matches(wanted)) {
      kinds();
    }
    if ("DIGESTS".matches(wanted)) {
      double[] rates = probe(KindsProbe.class, "writes", 4);
      row(
          "Soft commit of one put",
          format(
              "tree %,.0f; with digests %,.0f, %.2f times",
              rates[0], rates[1], rates[1] / rates[0]),
          "");
      row(
          "Puts in soft commits of 1,000",
          format(
              "tree %,.0f; with digests %,.0f, %.2f times",
              rates[2], rates[3], rates[3] / rates[2]),
          "");
    }
    if ("TDBM".matches(wanted)) {
      tdbm("short", "84,165 short values");
      tdbm("large", "200 large values");
    }
    if ("LLADD".matches(wanted)) {
      lladd("integers", "In one transaction");
      lladd("threads", "In 200 transactions on 200 threads");
    }
  }

  private void kinds() throws IOException {
    // This ratio differs from one JVM to the next by more than it is from its aim.
    List<double[]> runs = new ArrayList<>();
    for (int run = 0; run < 5; run++) {
      runs.add(probe(KindsProbe.class, "keys", 2));
    }
    runs.sort(Comparator.comparingDouble(run -> run[1] / run[0]));
    double[] keys = runs.get(2);
    row(
        "Random get by a key of 16 bytes",
        format(
            "tree %,.0f; hash %,.0f, %.2f times (%.2f to %.2f in five JVMs)",
            keys[0],
            keys[1],
            keys[1] / keys[0],
            runs.get(0)[1] / runs.get(0)[0],
            runs.get(4)[1] / runs.get(4)[0]),
        "hash 1.3 times the tree");
    double[] ids = probe(KindsProbe.class, "ids", 3);
    row(
        "Random get by an id",
        format("tree %,.0f; hash %,.0f; records %,.0f", ids[0], ids[1], ids[2]),
        "records beat both");
    double[] longs = probe(KindsProbe.class, "longs", 3);
    row(
        "Random get of a long by a long",
        format(
            "tree %,.0f; hash %,.0f; the example's LongTree %,.0f", longs[0], longs[1], longs[2]),
        "");
    double[] counts = probe(KindsProbe.class, "counter", 2);
    row(
        "One counter in two-phase commit, 16 threads",
        format(
            "read and put %,.0f; add %,.0f, %.1f times",
            counts[0], counts[1], counts[1] / counts[0]),
        "add 4 times");
  }

  private void row(String what, String measured, String aim) {
    report.row("| Per second | Measured | Aim |", what, measured, aim);
  }

  private void tdbm(String experiment, String title) throws IOException {
    List<String> cells = new ArrayList<>(List.of(title));
    for (String engine : List.of("troth", "volatile", "je")) {
      double[] seconds = probe(PapersProbe.class, experiment + " " + engine, 3);
      cells.add(format("%.0f, %.0f, %.0f", 1e3 * seconds[0], 1e3 * seconds[1], 1e3 * seconds[2]));
    }
    report.row(
        "| Milliseconds to create, read, iterate | Troth | Troth in memory | JE |",
        cells.toArray(String[]::new));
  }

  private void lladd(String experiment, String title) throws IOException {
    report.row(
        "| Inserts a second | Troth, hash | Troth, records | JE |",
        title,
        format("%,.0f", probe(PapersProbe.class, experiment + " troth", 1)[0]),
        format("%,.0f", probe(PapersProbe.class, experiment + " records", 1)[0]),
        format("%,.0f", probe(PapersProbe.class, experiment + " je", 1)[0]));
  }

  private double[] probe(Class<?> main, String command, int count) throws IOException {
    Path home = data.resolve(command);
    try {
      return Remote.figures(3072, home, main, command, count);
    } finally {
      Folders.delete(home);
    }
  }
}
