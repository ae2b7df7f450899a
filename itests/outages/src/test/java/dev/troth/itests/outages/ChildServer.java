package dev.troth.itests.outages;

import dev.troth.itests.support.Server;
import dev.troth.itests.support.Waiting;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A server that is a child of this process, and shuts down in order on SIGTERM. */
abstract class ChildServer extends Server {
  private Process process;

  abstract ProcessBuilder command() throws Exception;

  /** Throws unless the server serves clients. */
  abstract void probe() throws Exception;

  @Override
  public final void start() throws Exception {
    Path log = directory().resolve("server.log");
    process = command().redirectErrorStream(true).redirectOutput(log.toFile()).start();
    Runtime.getRuntime().addShutdownHook(new Thread(process::destroyForcibly));
    Waiting.until(() -> serves(log));
  }

  private boolean serves(Path log) throws IOException {
    if (!process.isAlive()) {
      throw new AssertionError("The server did not start:\n" + Files.readString(log));
    }
    try {
      probe();
      return true;
    } catch (Exception notYet) {
      return false;
    }
  }

  @Override
  public final void stop() throws InterruptedException {
    if (process != null) {
      process.toHandle().destroy();
      process.waitFor();
    }
  }

  @Override
  public final void kill() throws InterruptedException {
    process.destroyForcibly().waitFor();
  }
}
