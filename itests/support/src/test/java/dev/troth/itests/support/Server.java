package dev.troth.itests.support;

import dev.troth.testing.Folders;
import java.nio.file.Path;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** A process on loopback for the life of a test class. Its port and files outlive a restart. */
public abstract class Server implements BeforeAllCallback, AfterAllCallback {
  private int port;
  private Path directory;

  /** Returns once it serves clients. */
  public abstract void start() throws Exception;

  /** Shuts it down in order, if it runs, and returns once it is gone. */
  public abstract void stop() throws Exception;

  /** Ends it with no warning, and returns once it is gone. */
  public abstract void kill() throws Exception;

  public final int port() {
    return port;
  }

  protected final Path directory() {
    return directory;
  }

  @Override
  public void beforeAll(ExtensionContext context) throws Exception {
    port = Ports.free();
    directory = Folders.temporary();
    start();
  }

  @Override
  public void afterAll(ExtensionContext context) throws Exception {
    stop();
    if (directory != null) {
      Folders.delete(directory);
    }
  }
}
