package dev.troth.internal.io;

import dev.troth.StorageException;
import java.io.File;

/** A file in the system's place for temporary files, which is gone once it is closed. */
public final class TemporaryFile implements AutoCloseable {
  /** Only Windows cannot delete an open file. Elsewhere a killed process leaves nothing behind. */
  private static final boolean KEEPS_NAME = File.separatorChar == '\\';

  private final TemporaryDirectory directory = new TemporaryDirectory();
  private final VolumeFile content;

  /** Throws {@link StorageException} if there is no place for it. */
  public TemporaryFile() {
    try {
      content =
          new Volume(new RealDisk(directory.path()), "A temporary file")
              .open("pages", Disk.Access.CREATE);
    } catch (RuntimeException | Error e) {
      Cleanup.after(e, directory);
      throw e;
    }
    try {
      if (!KEEPS_NAME) {
        directory.close();
      }
    } catch (RuntimeException | Error e) {
      Cleanup.after(e, content);
      throw e;
    }
  }

  public VolumeFile content() {
    return content;
  }

  @Override
  public void close() {
    content.close();
    if (KEEPS_NAME) {
      directory.close();
    }
  }
}
