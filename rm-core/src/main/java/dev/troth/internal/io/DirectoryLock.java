package dev.troth.internal.io;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.troth.StoreInUseException;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.channels.FileLock;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Ownership of a store's directory.
 *
 * <p>Closing any descriptor of a file drops the process's lock on it, so a second opener in this
 * JVM must be turned away before it touches the lock file. The claim that does so is a system
 * property, because all class loaders share those.
 */
public final class DirectoryLock implements AutoCloseable {
  public static final String FILE = "troth.lock";

  /** Far beyond the content, since Windows would not let others read locked bytes. */
  private static final long LOCKED_BYTE = 1L << 40;

  private static final int MAX_CONTENT = 32;

  private final Path directory;
  private final String claim;
  private @Nullable RandomAccessFile file;

  /** What the file held before our pid, or null if we have not written to it. */
  private byte @Nullable [] previous;

  private DirectoryLock(Path directory, String claim) {
    this.directory = directory;
    this.claim = claim;
  }

  static DirectoryLock acquire(Path directory, String identity, boolean shared) {
    DirectoryLock lock = new DirectoryLock(directory, "dev.troth.open." + identity);
    if (System.getProperties().putIfAbsent(lock.claim, directory.toString()) != null) {
      throw lock.inUse("another class loader of this process (pid " + pid() + ")");
    }
    try {
      lock.lockFile(shared);
      return lock;
    } catch (IOException e) {
      Cleanup.after(e, lock);
      throw Volume.refused("lock", lock.location(), e);
    } catch (RuntimeException e) {
      Cleanup.after(e, lock);
      throw e;
    }
  }

  private void lockFile(boolean shared) throws IOException {
    Path path = directory.resolve(FILE);
    if (shared && Files.notExists(path)) {
      return; // No writer has ever had this copy, and a reader may not create the file.
    }
    RandomAccessFile opened = new RandomAccessFile(path.toFile(), shared ? "r" : "rw");
    file = opened;
    // Unlike the channel's other operations, tryLock ignores interrupts.
    FileLock lock = opened.getChannel().tryLock(LOCKED_BYTE, 1, shared);
    byte[] content = new byte[MAX_CONTENT];
    content = Arrays.copyOf(content, Math.max(0, opened.read(content)));
    if (lock == null) {
      String owner = new String(content, UTF_8).strip();
      throw inUse(owner.matches("\\d+") ? "process " + owner : "another process");
    }
    if (!shared) {
      previous = content;
      replace(opened, (pid() + "\n").getBytes(UTF_8));
    }
  }

  /** Notes that the open succeeded, so that {@link #close} names no owner instead of a dead one. */
  public void confirm() {
    if (previous != null) {
      previous = new byte[0];
    }
  }

  @Override
  public void close() {
    try (RandomAccessFile opened = file) {
      if (opened != null && previous != null) {
        replace(opened, previous);
      }
    } catch (IOException e) {
      throw Volume.refused("unlock", location(), e);
    } finally {
      System.getProperties().remove(claim);
    }
  }

  private static void replace(RandomAccessFile file, byte[] content) throws IOException {
    file.seek(0);
    file.write(content);
    file.setLength(content.length);
  }

  private StoreInUseException inUse(String owner) {
    return new StoreInUseException(
        "The store in " + location() + " is in use by " + owner + "; close it there first");
  }

  private String location() {
    return Text.escape(directory.toString());
  }

  private static long pid() {
    return ProcessHandle.current().pid();
  }
}
