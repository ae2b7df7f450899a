package dev.troth.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.troth.testing.ChildJvm;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;

/** A {@link Runner}, as the benchmark drives it. */
final class Remote implements AutoCloseable {
  private final Process process;
  private final BufferedReader answers;
  private final PrintStream commands;

  Remote(Contender contender, Path home) throws IOException {
    process = jvm(3072, Runner.class, contender, home).start();
    answers = process.inputReader(UTF_8);
    commands = new PrintStream(process.getOutputStream(), true, UTF_8);
  }

  /**
   * Half the heap is touched beforehand, as the first use of memory can cost more than the work.
   * The tests' children skip the optimizing compiler, and LMDB's binding needs the two packages.
   */
  static ProcessBuilder jvm(int megabytes, Class<?> main, Object... arguments) {
    return ChildJvm.command(
        List.of(
            "-Xmx" + megabytes + "m",
            "-Xms" + megabytes / 2 + "m",
            "-XX:MaxNewSize=" + megabytes / 6 + "m",
            "-XX:+AlwaysPreTouch",
            "-XX:TieredStopAtLevel=4",
            "-XX:+UseG1GC",
            "--add-opens=java.base/java.nio=ALL-UNNAMED",
            "--add-opens=java.base/sun.nio.ch=ALL-UNNAMED"),
        main,
        arguments);
  }

  /** Runs a probe in a JVM and a directory of its own, and returns what it prints. */
  static double[] figures(int heap, Path home, Class<?> main, String command, int count)
      throws IOException {
    Process process =
        jvm(heap, main, command).directory(Files.createDirectories(home).toFile()).start();
    try {
      double[] figures = new double[count];
      for (int i = 0; i < count; i++) {
        figures[i] = await(process.inputReader(UTF_8), Probe.FIGURE);
      }
      return figures;
    } finally {
      process.destroyForcibly().onExit().join();
    }
  }

  double measure(Workload workload, Duration time) throws IOException {
    commands.println(workload + " " + time.toMillis());
    return await(answers, Runner.ANSWER);
  }

  /** Returns the number on the next line that begins so. Other lines are an engine's own noise. */
  static double await(BufferedReader output, String prefix) throws IOException {
    StringBuilder noise = new StringBuilder();
    for (String line = output.readLine(); line != null; line = output.readLine()) {
      if (line.startsWith(prefix)) {
        return Double.parseDouble(line.substring(prefix.length()));
      }
      noise.append(line).append('\n');
    }
    throw new AssertionError("The JVM ended without an answer:\n" + noise);
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
