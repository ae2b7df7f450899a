package dev.troth.internal.io;

import dev.troth.InvalidArgumentException;
import org.jspecify.annotations.Nullable;

/** Checks of users' arguments. Each returns its argument, and names it as {@code what}. */
public final class Require {
  private static final int MAX_NAME_BYTES = 255;

  private Require() {}

  public static <T> T present(@Nullable T value, String what) {
    if (value == null) {
      throw new InvalidArgumentException(what + " must not be null");
    }
    return value;
  }

  public static long atLeast(long minimum, long value, String what) {
    if (value < minimum) {
      throw new InvalidArgumentException(
          what + " must be at least " + minimum + ", but is " + value);
    }
    return value;
  }

  public static byte[] atMost(int maxBytes, byte[] bytes, String what) {
    if (bytes.length > maxBytes) {
      throw new InvalidArgumentException(
          what + " has " + bytes.length + " bytes, and the limit is " + maxBytes);
    }
    return bytes;
  }

  /** Checks the name of a table or a codec. */
  public static String name(@Nullable String name, String what) {
    return text(MAX_NAME_BYTES, name, what);
  }

  /** Checks for 1 to {@code maxBytes} bytes of UTF-8. */
  public static String text(int maxBytes, @Nullable String text, String what) {
    String present = present(text, what);
    if (present.isEmpty()) {
      throw new InvalidArgumentException(what + " must not be empty");
    }
    atMost(maxBytes, Text.encode(present), what);
    return present;
  }
}
