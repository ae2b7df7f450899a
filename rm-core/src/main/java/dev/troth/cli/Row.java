package dev.troth.cli;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.List;
import java.util.Map;

/** A composite value from the MXBean. */
record Row(Map<?, ?> fields) {
  static Row of(Object map) {
    return new Row((Map<?, ?>) map);
  }

  static List<Row> all(Object list) {
    return ((List<?>) list).stream().map(Row::of).toList();
  }

  Object get(String field) {
    return requireNonNull(fields.get(field), field);
  }

  String text(String field) {
    return get(field).toString();
  }

  long number(String field) {
    return (Long) get(field);
  }

  /** Shows a number of milliseconds. */
  String age(String field) {
    Duration age = Duration.ofMillis(number(field));
    return age.toHours() > 0
        ? age.toHours() + " h " + age.toMinutesPart() + " min"
        : age.toMinutes() > 0
            ? age.toMinutes() + " min " + age.toSecondsPart() + " s"
            : age.toSeconds() + " s";
  }

  /** Describes a lock. */
  String asLock() {
    return text("mode")
        + " lock on "
        + text("keys")
        + (text("table").isEmpty() ? "" : " of table \"" + text("table") + '"');
  }
}
