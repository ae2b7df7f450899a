package dev.troth.benchmarks;

import java.util.Arrays;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** The figures of one run, as Markdown and as SVG. */
final class Report {
  private static final int ROW = 28;
  private static final int LABELS = 350;
  private static final int PIXELS_PER_RATIO = 90;

  private final Map<Workload, Map<Contender, Double>> rates = new EnumMap<>(Workload.class);

  /** The other tables, by their heading. */
  private final Map<String, StringBuilder> others = new LinkedHashMap<>();

  void rate(Workload workload, Contender contender, double perSecond) {
    rates
        .computeIfAbsent(workload, unused -> new EnumMap<>(Contender.class))
        .put(contender, perSecond);
  }

  void cost(String what, String aim, String measured) {
    row("| Cost | Measured | Aim |", what, measured, aim);
  }

  void row(String heading, String... cells) {
    String row = "| " + String.join(" | ", cells) + " |\n";
    System.out.print(row);
    others
        .computeIfAbsent(heading, unused -> new StringBuilder("|---".repeat(cells.length) + "|\n"))
        .append(row);
  }

  String tables() {
    StringBuilder text = new StringBuilder("| Per second |");
    Arrays.stream(Contender.values())
        .forEach(contender -> text.append(' ').append(contender.title).append(" |"));
    text.append(" Troth to best peer | Aim |\n|---|")
        .append("--:|".repeat(Contender.values().length + 2))
        .append('\n');
    rates.forEach(
        (workload, row) -> {
          text.append("| ").append(workload.title).append(" |");
          Arrays.stream(Contender.values())
              .forEach(
                  contender ->
                      text.append(
                          row.containsKey(contender)
                              ? format(" %,.0f |", row.get(contender))
                              : " |"));
          ratio(row).ifPresent(ratio -> text.append(format(" %.2f", ratio)));
          text.append(format(" | %.2f |\n", workload.aim));
        });
    others.forEach((heading, rows) -> text.append('\n').append(heading).append('\n').append(rows));
    return text.toString();
  }

  /** Draws a bar for each ratio, a tick for its aim, and a line where the best peer is. */
  String chart() {
    Map<Workload, Double> ratios = new EnumMap<>(Workload.class);
    rates.forEach((workload, row) -> ratio(row).ifPresent(ratio -> ratios.put(workload, ratio)));
    double longest = ratios.values().stream().reduce(2.0, Math::max);
    int height = ROW * (ratios.size() + 2);
    StringBuilder svg =
        new StringBuilder(
            format(
                """
        <svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" font-family="sans-serif" font-size="13">
        <rect width="100%%" height="100%%" fill="white"/>
        <text x="10" y="18" font-weight="bold">Troth's rate as a multiple of the best peer's (line); ticks are the aims</text>
        """,
                x(longest) + 60, height));
    int y = ROW + 6;
    for (Workload workload : ratios.keySet()) {
      double ratio = ratios.get(workload);
      svg.append(
          format(
              """
          <text x="%d" y="%d" text-anchor="end">%s</text>
          <rect x="%d" y="%d" width="%d" height="18" fill="%s"/>
          <rect x="%d" y="%d" width="2" height="24"/>
          <text x="%d" y="%d">%.2f</text>
          """,
              LABELS - 8,
              y + 14,
              workload.title,
              LABELS,
              y,
              x(ratio) - LABELS,
              ratio >= workload.aim ? "#4477aa" : "#ee9944",
              x(workload.aim) - 1,
              y - 3,
              x(Math.max(ratio, workload.aim)) + 6,
              y + 14,
              ratio));
      y += ROW;
    }
    return svg
        + format(
            "<rect x=\"%d\" y=\"%d\" width=\"1\" height=\"%d\" fill=\"gray\"/>\n</svg>\n",
            x(1), ROW, y - ROW);
  }

  private static int x(double ratio) {
    return LABELS + (int) (PIXELS_PER_RATIO * ratio);
  }

  /** Empty if the run left out Troth, or all its peers. */
  private static Optional<Double> ratio(Map<Contender, Double> row) {
    return row.entrySet().stream()
        .filter(rate -> rate.getKey() != Contender.TROTH && rate.getKey() != Contender.DISK)
        .map(Map.Entry::getValue)
        .max(Double::compare)
        .flatMap(best -> Optional.ofNullable(row.get(Contender.TROTH)).map(own -> own / best));
  }

  static String format(String pattern, Object... values) {
    return String.format(Locale.ROOT, pattern, values);
  }
}
