package dev.troth.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Runs a main class of the tests in a process of its own. */
public final class ChildJvm {
  private ChildJvm() {}

  public record Result(int exitCode, String output) {}

  public static ProcessBuilder command(List<String> flags, Class<?> main, Object... arguments) {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(
        List.of("-XX:TieredStopAtLevel=1", "-cp", System.getProperty("java.class.path")));
    command.addAll(flags);
    command.add(main.getName());
    Arrays.stream(arguments).map(String::valueOf).forEach(command::add);
    return new ProcessBuilder(command).redirectErrorStream(true);
  }

  public static Result run(Class<?> main, Object... arguments) {
    return run(command(List.of(), main, arguments));
  }

  public static Result run(ProcessBuilder command) {
    try {
      Process process = command.start();
      try {
        String output =
            Task.call(() -> new String(process.getInputStream().readAllBytes(), UTF_8)).result();
        return new Result(process.waitFor(), output);
      } finally {
        process.destroyForcibly();
      }
    } catch (IOException | InterruptedException e) {
      throw new AssertionError(e);
    }
  }
}
