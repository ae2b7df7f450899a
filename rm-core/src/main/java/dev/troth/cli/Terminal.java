package dev.troth.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedOutputStream;
import java.io.BufferedReader;
import java.io.Console;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The standard streams. All text leaves through here, as UTF-8 with its control characters spelt
 * out.
 */
final class Terminal {
  final InputStream in;
  final OutputStream out;
  private final PrintStream err;
  private final PrintWriter text;
  private final boolean interactive;

  Terminal(InputStream in, OutputStream out, PrintStream err, boolean interactive) {
    this.in = in;
    this.out = out;
    this.err = err;
    this.text = new PrintWriter(new OutputStreamWriter(out, UTF_8));
    this.interactive = interactive;
  }

  /** {@code System.out} would hide a full disk or a closed pipe. */
  static Terminal ofProcess() {
    return new Terminal(
        System.in,
        new BufferedOutputStream(new FileOutputStream(FileDescriptor.out), 1 << 16),
        new PrintStream(new FileOutputStream(FileDescriptor.err), true, UTF_8),
        isTerminal(System.console()));
  }

  boolean isInteractive() {
    return interactive;
  }

  /** For picocli's help. */
  PrintWriter text() {
    return text;
  }

  /** Prints cells on one line, with tabs between them. */
  void print(String... cells) {
    write(Arrays.stream(cells).map(Terminal::escape).collect(Collectors.joining("\t")));
  }

  /** Prints maps, lists, numbers and anything else as text, on one line. */
  void printJson(@Nullable Object value) {
    write(Json.of(value));
  }

  void note(String message) {
    err.println(escape(message));
  }

  int fail(Exit exit, String message) {
    note("troth: " + message);
    return exit.code();
  }

  boolean confirm(String question) throws IOException {
    out.flush();
    err.print(question + " [yes/no] ");
    err.flush();
    String answer = new BufferedReader(new InputStreamReader(in, UTF_8)).readLine();
    return answer != null && answer.strip().matches("(?i)y(es)?");
  }

  /**
   * Shows a bar if there is a terminal. Its size may be unknown until {@link Progress#at} tells it.
   */
  Progress progress(String task) {
    return new Progress(task, interactive ? err : null);
  }

  /** Spells out the characters that could forge a line or command a terminal. */
  static String escape(String text) {
    StringBuilder escaped = new StringBuilder();
    text.codePoints().forEach(c -> escaped.append(isControl(c) ? spell(c) : Character.toString(c)));
    return escaped.toString();
  }

  private static boolean isControl(int c) {
    int type = Character.getType(c);
    return type == Character.CONTROL
        || type == Character.FORMAT
        || type == Character.SURROGATE
        || type == Character.LINE_SEPARATOR
        || type == Character.PARAGRAPH_SEPARATOR;
  }

  /** As JSON does, so that one escaping serves both. */
  private static String spell(int c) {
    return Character.toString(c)
        .chars()
        .mapToObj("\\u%04x"::formatted)
        .collect(Collectors.joining());
  }

  private void write(String line) {
    try {
      out.write((line + System.lineSeparator()).getBytes(UTF_8));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** From JDK 22 on there may be a console without a terminal. */
  private static boolean isTerminal(@Nullable Console console) {
    try {
      return console != null && (Boolean) Console.class.getMethod("isTerminal").invoke(console);
    } catch (ReflectiveOperationException e) {
      return true;
    }
  }
}
