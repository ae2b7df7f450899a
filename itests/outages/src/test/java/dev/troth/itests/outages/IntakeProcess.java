package dev.troth.itests.outages;

import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.testing.ChildJvm;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** The orders example in a JVM of its own. All its runs append to one log. */
final class IntakeProcess implements AutoCloseable {
  private final ProcessBuilder command;
  private final Path log;
  private Process process;
  private boolean heapWasFull;

  IntakeProcess(Path home, String database, String broker, Path log) throws IOException {
    this.log = log;
    Files.deleteIfExists(log);
    command =
        ChildJvm.command(
                List.of("-Xmx64m", "-XX:+UseSerialGC"),
                WithHeapFiller.class,
                home,
                database,
                broker)
            .redirectErrorStream(false)
            .redirectError(ProcessBuilder.Redirect.appendTo(log.toFile()));
    process = command.start();
  }

  void killAndStart() throws IOException {
    close();
    process = command.start();
    heapWasFull = false;
  }

  /** Returns once the heap is free again, or the program has exited. */
  void fillHeap(int millis) {
    heapWasFull = true;
    try {
      process.getOutputStream().write(millis / 10);
      process.getOutputStream().flush();
      process.getInputStream().read();
    } catch (IOException exited) {
      // The supervision finds that.
    }
  }

  /** Starts the program again if it has exited, for which a full heap is the only excuse. */
  void supervise() throws IOException {
    if (!process.isAlive()) {
      assertThat(heapWasFull).as("the program had a reason to exit; see %s", log).isTrue();
      System.out.println("The program exited with " + process.exitValue());
      killAndStart();
    }
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
