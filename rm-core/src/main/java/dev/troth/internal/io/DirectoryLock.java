package dev.troth.internal.io;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.troth.StoreInUseException;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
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

  /**
   * Beyond the content, since Windows would not let others read locked bytes, and below 2^30, where
   * the locks of some network file systems end. All releases must lock the same byte.
   */
  private static final long LOCKED_BYTE = 1 << 20;

  private static final int MAX_CONTENT = 32;

  /**
   * Descriptors that must stay open, because this JVM turned out to hold their file's lock with no
   * claim to show it: the file has a second name, or the system properties were replaced.
   */
  private static final Map<String, RandomAccessFile> KEPT_OPEN = new ConcurrentHashMap<>();

  private final Path directory;
  private final String claim;

  /** The value of the claim, by which this lock knows its own. */
  private final String claimant = UUID.randomUUID().toString();

  private @Nullable RandomAccessFile file;

  /** What the file held before our pid, or null if we have not written to it. */
  private byte @Nullable [] previous;

  DirectoryLock(Path directory, String identity) {
    this.directory = directory;
    this.claim = "dev.troth.open." + identity;
  }

  /** Takes the lock. Whether or not that succeeds, the caller must close it. */
  public void acquire(boolean shared) {
    if (System.getProperties().putIfAbsent(claim, claimant) != null) {
      throw inUse("another class loader or call in this process (pid " + pid() + ")", pid());
    }
    try {
      lockFile(shared);
    } catch (IOException e) {
      throw Volume.refused("lock", location(), e);
    }
  }

  private void lockFile(boolean shared) throws IOException {
    Path path = directory.resolve(FILE);
    if (shared && Files.notExists(path)) {
      return; // No writer has ever had this copy, and a reader may not create the file.
    }
    RandomAccessFile kept = KEPT_OPEN.remove(claim + directory);
    if (kept != null) {
      tryLock(kept, true); // If this returns, the JVM has no other lock that closing would drop.
      kept.close();
    }
    RandomAccessFile opened = new RandomAccessFile(path.toFile(), shared ? "r" : "rw");
    boolean locked = tryLock(opened, shared);
    byte[] content = new byte[MAX_CONTENT];
    content = Arrays.copyOf(content, Math.max(0, opened.read(content)));
    if (!locked) {
      String owner = new String(content, UTF_8).strip();
      boolean named = owner.matches("\\d{1,18}");
      throw inUse(
          named ? "process " + owner : "another process", named ? Long.parseLong(owner) : 0);
    }
    if (!shared) {
      previous = content;
      replace(opened, (pid() + "\n").getBytes(UTF_8));
    }
  }

  /** Takes over the descriptor, and returns false if another process is in the way. */
  private boolean tryLock(RandomAccessFile opened, boolean shared) throws IOException {
    file = opened;
    try {
      // Unlike the channel's other operations, tryLock ignores interrupts.
      return opened.getChannel().tryLock(LOCKED_BYTE, 1, shared) != null;
    } catch (OverlappingFileLockException e) {
      file = null;
      KEPT_OPEN.put(claim + directory, opened);
      throw inUse("this process (pid " + pid() + ")", pid());
    }
  }

  /** Notes that the open succeeded, so that {@link #close} names no owner instead of a dead one. */
  public void confirm() {
    if (previous != null) {
      previous = new byte[0];
    }
  }

  /** If this throws an Error, it can be repeated. */
  @Override
  public void close() {
    IOException failure = null;
    try (RandomAccessFile opened = file) {
      byte[] content = previous;
      previous = null;
      if (opened != null && content != null) {
        replace(opened, content);
      }
    } catch (IOException e) {
      failure = e;
    }
    file = null;
    System.getProperties().remove(claim, claimant);
    if (failure != null) {
      throw Volume.refused("unlock", location(), failure);
    }
  }

  private static void replace(RandomAccessFile file, byte[] content) throws IOException {
    file.seek(0);
    file.write(content);
    file.setLength(content.length);
  }

  private StoreInUseException inUse(String owner, long pid) {
    return new StoreInUseException(
        "The store in " + location() + " is in use by " + owner + "; close it there first", pid);
  }

  private String location() {
    return Text.escape(directory.toString());
  }

  private static long pid() {
    return ProcessHandle.current().pid();
  }
}
