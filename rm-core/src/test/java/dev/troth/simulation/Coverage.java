package dev.troth.simulation;

import java.util.Map;
import java.util.TreeMap;

/** Counts what happened in a simulation, so that a test can show that everything did. */
final class Coverage {
  private final Map<String, Long> counts = new TreeMap<>();

  void count(String event) {
    counts.merge(event, 1L, Long::sum);
  }

  long of(String event) {
    return counts.getOrDefault(event, 0L);
  }

  @Override
  public String toString() {
    return counts.toString();
  }
}
