package dev.troth.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/**
 * A tuple as text: its fields in brackets, with commas between. A field that would be misread goes
 * in double quotes, and a quote within it is doubled, as in CSV.
 */
final class TupleText {
  private static final String QUOTE = "\"";

  private TupleText() {}

  static String join(List<String> fields) {
    return fields.stream()
        .map(
            field ->
                field.isEmpty() || field.contains(",") || field.startsWith(QUOTE)
                    ? QUOTE + field.replace(QUOTE, QUOTE + QUOTE) + QUOTE
                    : field)
        .collect(Collectors.joining(", ", "(", ")"));
  }

  /**
   * The brackets may be left out, and so may the space after a comma.
   *
   * @throws IllegalArgumentException if a quote is not closed, or something follows it
   */
  static List<String> split(String tuple) {
    List<String> fields = new ArrayList<>();
    if (tuple.equals("()")) {
      return fields;
    }
    boolean bracketed = tuple.startsWith("(") && tuple.endsWith(")");
    String text = (bracketed ? tuple.substring(1, tuple.length() - 1) : tuple) + ",";
    for (int start = 0; start < text.length(); ) {
      boolean quoted = text.startsWith(QUOTE, start);
      int end = quoted ? afterQuoted(text, start) : text.indexOf(',', start);
      fields.add(
          quoted
              ? text.substring(start + 1, end - 1).replace(QUOTE + QUOTE, QUOTE)
              : text.substring(start, end));
      start = end + (text.startsWith(", ", end) ? 2 : 1);
    }
    return fields;
  }

  private static int afterQuoted(String text, int start) {
    int closing = text.indexOf(QUOTE, start + 1);
    while (closing >= 0 && text.startsWith(QUOTE, closing + 1)) {
      closing = text.indexOf(QUOTE, closing + 2);
    }
    if (closing < 0 || !text.startsWith(",", closing + 1)) {
      throw new IllegalArgumentException("A quoted field must end before a comma");
    }
    return closing + 1;
  }
}
