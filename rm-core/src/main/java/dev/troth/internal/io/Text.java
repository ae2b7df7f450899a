package dev.troth.internal.io;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.troth.InvalidArgumentException;
import java.util.Arrays;
import java.util.HexFormat;

/** Strict UTF-8, and users' text made safe for messages. */
public final class Text {
  private static final int MAX_QUOTED = 300;

  private Text() {}

  /** Encodes text, refusing what the JDK would replace with a question mark. */
  public static byte[] encode(String text) {
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (Character.isSurrogate(c)) {
        if (!Character.isSupplementaryCodePoint(text.codePointAt(i))) {
          throw new InvalidArgumentException(
              "UTF-8 cannot hold the unpaired surrogate at index "
                  + i
                  + " of "
                  + quote(text)
                  + "; repair the text, or store it as bytes");
        }
        i++;
      }
    }
    return text.getBytes(UTF_8);
  }

  /** Decodes text, refusing what the JDK would replace. */
  public static String decode(byte[] bytes) {
    String text = new String(bytes, UTF_8);
    if (text.indexOf(0xFFFD) >= 0 && !Arrays.equals(bytes, text.getBytes(UTF_8))) {
      throw new InvalidArgumentException("These bytes are not UTF-8: " + hex(bytes));
    }
    return text;
  }

  /** Quotes text for a message, shortened if it is long. */
  public static String quote(String text) {
    String shown = text.length() > MAX_QUOTED ? text.substring(0, MAX_QUOTED) + "..." : text;
    return '"' + escape(shown.replace("\\", "\\\\").replace("\"", "\\\"")) + '"';
  }

  /** Spells out the characters that could forge a log line or command a terminal. */
  public static String escape(String text) {
    StringBuilder escaped = new StringBuilder();
    text.codePoints()
        .forEach(
            c -> {
              switch (Character.getType(c)) {
                case Character.CONTROL,
                    Character.FORMAT,
                    Character.SURROGATE,
                    Character.LINE_SEPARATOR,
                    Character.PARAGRAPH_SEPARATOR ->
                    escaped.append("\\u%04x".formatted(c));
                default -> escaped.appendCodePoint(c);
              }
            });
    return escaped.toString();
  }

  /** Shows bytes in a message, shortened if there are many. */
  public static String hex(byte[] bytes) {
    int shown = Math.min(bytes.length, MAX_QUOTED / 2);
    return "0x" + HexFormat.of().formatHex(bytes, 0, shown) + (shown < bytes.length ? "..." : "");
  }
}
