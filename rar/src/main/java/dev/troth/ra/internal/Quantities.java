package dev.troth.ra.internal;

import dev.troth.InvalidArgumentException;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.format.DateTimeParseException;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads values as people write them. A refusal says what was expected. */
final class Quantities {
  private static final Pattern QUANTITY =
      Pattern.compile("(\\d{1,20}(?:\\.\\d{1,9})?)\\s*([a-z]*)");
  private static final String SIZE = "Expected a size such as 512KB, 256MB or 1.5GB";
  private static final String DURATION = "Expected a duration such as 500ms, 30s, 5m or 1h";

  private Quantities() {}

  /** Units are powers of 1,024, as in the JVM's own flags. */
  static long bytes(String text) {
    Matcher parts = split(text, SIZE);
    int shift =
        switch (parts.group(2)) {
          case "", "b", "byte", "bytes" -> 0;
          case "k", "kb", "kib" -> 10;
          case "m", "mb", "mib" -> 20;
          case "g", "gb", "gib" -> 30;
          case "t", "tb", "tib" -> 40;
          default -> throw new InvalidArgumentException(SIZE);
        };
    return scale(parts.group(1), 1L << shift);
  }

  /** A number other than zero needs its unit, since servers disagree on what a bare one means. */
  static Duration duration(String text) {
    if (text.equals("0")) {
      return Duration.ZERO;
    }
    if (text.regionMatches(true, 0, "P", 0, 1)) {
      try {
        return Duration.parse(text);
      } catch (DateTimeParseException e) {
        throw new InvalidArgumentException(DURATION, e);
      }
    }
    Matcher parts = split(text, DURATION);
    TimeUnit unit =
        switch (parts.group(2)) {
          case "ms", "millis", "millisecond", "milliseconds" -> TimeUnit.MILLISECONDS;
          case "s", "sec", "secs", "second", "seconds" -> TimeUnit.SECONDS;
          case "m", "min", "mins", "minute", "minutes" -> TimeUnit.MINUTES;
          case "h", "hour", "hours" -> TimeUnit.HOURS;
          case "d", "day", "days" -> TimeUnit.DAYS;
          default -> throw new InvalidArgumentException(DURATION);
        };
    return Duration.ofNanos(scale(parts.group(1), unit.toNanos(1)));
  }

  static int count(String text) {
    try {
      return Integer.parseInt(text);
    } catch (NumberFormatException e) {
      throw new InvalidArgumentException("Expected a whole number up to " + Integer.MAX_VALUE, e);
    }
  }

  static boolean truth(String text) {
    return oneOf(text, List.of(true, false));
  }

  static <T> T oneOf(String text, List<T> choices) {
    return choices.stream()
        .filter(choice -> choice.toString().equalsIgnoreCase(text))
        .findAny()
        .orElseThrow(
            () ->
                new InvalidArgumentException(
                    "Expected one of " + choices.toString().toLowerCase(Locale.ROOT)));
  }

  private static Matcher split(String text, String expected) {
    Matcher parts = QUANTITY.matcher(text.toLowerCase(Locale.ROOT));
    if (!parts.matches()) {
      throw new InvalidArgumentException(expected);
    }
    return parts;
  }

  private static long scale(String number, long unit) {
    try {
      return new BigDecimal(number)
          .multiply(BigDecimal.valueOf(unit))
          .toBigInteger()
          .longValueExact();
    } catch (ArithmeticException e) {
      throw new InvalidArgumentException("The number is too large", e);
    }
  }
}
