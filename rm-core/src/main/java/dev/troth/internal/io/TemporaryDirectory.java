package dev.troth.internal.io;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * A flat directory in the system's place for temporary files, which is deleted when it is closed.
 */
public final class TemporaryDirectory implements AutoCloseable {
  private final Path path;

  public TemporaryDirectory() {
    try {
      path = Files.createTempDirectory("troth-");
    } catch (IOException e) {
      throw Volume.refused("create", "a directory in java.io.tmpdir", e);
    }
  }

  public Path path() {
    return path;
  }

  @Override
  public void close() {
    try {
      for (String name : new RealDisk(path).list()) {
        Files.delete(path.resolve(name));
      }
      Files.delete(path);
    } catch (IOException e) {
      throw Volume.refused("delete", Text.escape(path.toString()), e);
    }
  }
}
