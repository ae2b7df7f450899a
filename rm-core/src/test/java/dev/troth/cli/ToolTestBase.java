package dev.troth.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.Store;
import dev.troth.testing.Folders;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** Runs the tool in this JVM, on a store that does not exist at first. */
abstract class ToolTestBase {
  @TempDir Path home;
  Path store;

  record Result(int code, String out, String err) {
    List<String> lines() {
      assertThat(code).as(err).isZero();
      return out.lines().toList();
    }

    void failsWith(int expected, String... words) {
      assertThat(code).as(out + err).isEqualTo(expected);
      assertThat(err).startsWith("troth: ").contains(words).hasLineCount(1);
    }
  }

  @BeforeEach
  void name() {
    store = home.resolve("store");
  }

  static Result troth(Object... arguments) {
    return answering("", false, arguments);
  }

  static Result answering(String input, boolean interactive, Object... arguments) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    Terminal terminal =
        new Terminal(
            new ByteArrayInputStream(input.getBytes(UTF_8)),
            out,
            new PrintStream(err, true, UTF_8),
            interactive);
    int code =
        Main.run(terminal, Arrays.stream(arguments).map(String::valueOf).toArray(String[]::new));
    return new Result(code, out.toString(UTF_8), err.toString(UTF_8));
  }

  void fill(Consumer<Store> work) {
    try (Store open = Store.open(store)) {
      work.accept(open);
    }
  }

  Path file(String name, byte[] content) {
    Folders.write(home.resolve(name), content);
    return home.resolve(name);
  }
}
