package dev.troth.xa.internal;

import dev.troth.InvalidArgumentException;
import java.time.Duration;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Checks of users' arguments, which name the argument as {@code what}. */
public final class Checks {
  private static final Pattern UNPRINTABLE =
      Pattern.compile("[\\p{Cc}\\p{Cf}\\p{Cs}\\p{Zl}\\p{Zp}]");

  private Checks() {}

  public static <T> T present(@Nullable T value, String what) {
    if (value == null) {
      throw new InvalidArgumentException(what + " must not be null");
    }
    return value;
  }

  /** Quotes text for a message, so that it cannot forge a log line or command a terminal. */
  public static String quote(String text) {
    return '"'
        + UNPRINTABLE
            .matcher(text)
            .replaceAll(found -> "\\\\u%04x".formatted(found.group().codePointAt(0)))
        + '"';
  }

  /** Returns a timeout as XA and JTA count it. */
  public static int seconds(Duration timeout, String what) {
    long seconds = present(timeout, what).toSeconds();
    if (seconds < 1 || seconds > Integer.MAX_VALUE || timeout.toNanosPart() != 0) {
      throw new InvalidArgumentException(
          what
              + " must be a whole number of seconds from 1 to "
              + Integer.MAX_VALUE
              + ", but is "
              + timeout);
    }
    return (int) seconds;
  }
}
