package dev.troth.benchmarks;

import static dev.troth.benchmarks.Report.format;
import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.Codec;
import dev.troth.Store;
import dev.troth.TableSpec;
import dev.troth.sync.Difference;
import dev.troth.sync.Peer;
import dev.troth.sync.Sync;
import dev.troth.sync.SyncReport;
import dev.troth.testing.Tables;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;

/**
 * What finding differences costs on the link. These are counts, so they need no JVM of their own.
 */
final class SyncCosts {
  private static final TableSpec<byte[], byte[]> TABLE =
      TableSpec.treeWithDigests("table", Codec.BYTES, Codec.BYTES);

  /**
   * Negentropy's reference implementation: shared records, more on each side, round trips, bytes.
   */
  private static final int[][] NEGENTROPY = {
    {30_000, 1, 2, 2_054}, {30_000, 100, 2, 115_202}, {30_000, 1_000, 2, 583_977},
    {1_000_000, 1, 3, 4_214}, {1_000_000, 100, 3, 329_938}, {1_000_000, 1_000, 3, 2_692_306}
  };

  private static final int[] PAPER_STEPS = {0, 10, 50, 100, 200, 400, 600, 800, 1_000};

  private SyncCosts() {}

  /** Adds a table to the report, and writes {@code sync.svg}. */
  static void measure(Report report, Path output) throws IOException {
    for (int[] row : NEGENTROPY) {
      SyncReport found = compare(row[0], 16, 8, row[1]).get(0);
      report.row(
          "| Shared records | More on each side | Round trips | Negentropy's | Bytes | Negentropy's |",
          LongStream.of(row[0], row[1], found.roundTrips(), row[2], bytes(found), row[3])
              .mapToObj(figure -> format("%,d", figure))
              .toArray(String[]::new));
    }
    Files.writeString(output.resolve("sync.svg"), chart(compare(30_000, 100, 1_900, PAPER_STEPS)));
  }

  /** Compares two stores each time that both have grown to so many records of their own. */
  private static List<SyncReport> compare(int shared, int keyBytes, int valueBytes, int... steps) {
    List<SyncReport> reports = new ArrayList<>();
    try (Store here = Store.inMemory();
        Store there = Store.inMemory();
        Peer peer = Peer.local(there)) {
      int done = -shared;
      for (int more : steps) {
        for (Store store : List.of(here, there)) {
          long own = store.equals(here) ? 1L << 40 : 1L << 41;
          LongStream seeds = LongStream.range(done, more).map(n -> n < 0 ? n : own + n);
          store.run(
              tx ->
                  seeds.forEach(
                      seed ->
                          tx.table(TABLE)
                              .put(Tables.noise(seed, keyBytes), Tables.noise(~seed, valueBytes))));
        }
        done = more;
        SyncReport report = Sync.of(here, TABLE).compare(peer);
        assertThat(report.differences(Difference.ONLY_HERE))
            .isEqualTo(more)
            .isEqualTo(report.differences(Difference.ONLY_THERE));
        reports.add(report);
      }
    }
    return reports;
  }

  private static String chart(List<SyncReport> reports) {
    double most = (double) bytes(reports.get(reports.size() - 1));
    StringBuilder points = new StringBuilder();
    StringBuilder labels = new StringBuilder();
    for (int i = 0; i < reports.size(); i++) {
      SyncReport report = reports.get(i);
      double x = 50 + 0.55 * PAPER_STEPS[i];
      double y = 290 - 230 * (double) bytes(report) / most;
      points.append(format("%.0f,%.0f ", x, y));
      labels.append(format("<circle cx=\"%.0f\" cy=\"%.0f\" r=\"3\" fill=\"#4477aa\"/>\n", x, y));
      if (PAPER_STEPS[i] == 0 || PAPER_STEPS[i] >= 100) {
        labels.append(
            format(
                "<text x=\"%.0f\" y=\"308\" text-anchor=\"middle\">%,d</text>\n",
                x, PAPER_STEPS[i]));
        labels.append(
            format(
                "<text x=\"%.0f\" y=\"%.0f\">%,.1f kB in %d</text>\n",
                x + 10, y + (i == 0 ? -4 : 12), (double) bytes(report) / 1e3, report.roundTrips()));
      }
    }
    return format(
        """
        <svg xmlns="http://www.w3.org/2000/svg" width="720" height="340" font-family="sans-serif" font-size="13">
        <rect width="100%%" height="100%%" fill="white"/>
        <text x="10" y="20" font-weight="bold">Bytes, and round trips, to find the differences beside 30,000 shared records of 2,000 bytes</text>
        <path d="M50 50V290H620" fill="none" stroke="gray"/>
        <polyline points="%s" fill="none" stroke="#4477aa" stroke-width="2"/>
        %s<text x="335" y="330" text-anchor="middle">Records that each side has and the other lacks</text>
        </svg>
        """,
        points.toString().strip(), labels);
  }

  private static long bytes(SyncReport report) {
    return report.bytesSent() + report.bytesReceived();
  }
}
