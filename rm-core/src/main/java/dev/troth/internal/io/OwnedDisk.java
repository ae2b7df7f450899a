package dev.troth.internal.io;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The directory of an open store. It remembers which files the store has opened there. Once one of
 * them, or the directory, is no longer the one at its path, it opens, renames and deletes nothing
 * more, because the path may now lead to another store. Thread-safe.
 */
public final class OwnedDisk implements Disk, Closeable {
  private final Path directory;
  private final @Nullable Object directoryKey;
  private final RealDisk disk;

  /** Guards the fields below, and keeps a check from seeing the store's own changes half done. */
  private final Object lock = new Object();

  /** The paths by which users have opened the store, each with its number of users. */
  private final Map<Path, Integer> paths = new HashMap<>();

  private final Map<String, KnownFile> files = new HashMap<>();
  private @Nullable String change;

  private static final class KnownFile {
    final @Nullable Object key;

    /** The file is at least this long. It is raised after a write, and lowered before a cut. */
    volatile long length;

    /** A descriptor through which the store writes, while there is one. */
    @Nullable DiskFile writer;

    KnownFile(@Nullable Object key, long length) {
      this.key = key;
      this.length = length;
    }
  }

  /** Takes a directory whose lock the caller holds. */
  OwnedDisk(Path directory, @Nullable Object directoryKey) throws IOException {
    this.directory = directory;
    this.directoryKey = directoryKey;
    this.disk = new RealDisk(directory);
    paths.put(directory, 1);
    BasicFileAttributes lockFile = attributes(directory.resolve(DirectoryLock.FILE));
    if (lockFile != null) {
      files.put(DirectoryLock.FILE, new KnownFile(lockFile.fileKey(), 0));
    }
  }

  /** Requires that a path leads to this directory, until it is removed as often as it was added. */
  public void addPath(Path path) {
    synchronized (lock) {
      paths.merge(path, 1, Integer::sum);
    }
  }

  public void removePath(Path path) {
    synchronized (lock) {
      paths.computeIfPresent(path, (unused, users) -> users == 1 ? null : users - 1);
    }
  }

  /** Throws if any path or file has changed, and from then on always. */
  public void verify() throws IOException {
    synchronized (lock) {
      verifyPlace();
      for (String name : files.keySet()) {
        verifyFile(name);
      }
    }
  }

  /** Notes that another program has written to a file, and returns the error for that. */
  public IOException overwritten(String name) {
    synchronized (lock) {
      return changed(path(name), "was cut short or overwritten");
    }
  }

  @Override
  public DiskFile open(String name, Access access) throws IOException {
    synchronized (lock) {
      verifyBefore(name);
      if (access == Access.CREATE) {
        files.remove(name);
      }
      DiskFile file = disk.open(name, access);
      try {
        BasicFileAttributes found = Files.readAttributes(path(name), BasicFileAttributes.class);
        verifyBefore(name); // The directory may have changed during the open.
        KnownFile known =
            files.computeIfAbsent(name, unused -> new KnownFile(found.fileKey(), found.size()));
        if (access == Access.READ) {
          return file;
        }
        DiskFile writer = new Writer(file, known);
        known.writer = writer;
        return writer;
      } catch (IOException | RuntimeException | Error e) {
        Cleanup.after(e, file);
        throw e;
      }
    }
  }

  @Override
  public List<String> list() throws IOException {
    return disk.list();
  }

  @Override
  public void rename(String from, String to) throws IOException {
    synchronized (lock) {
      verifyBefore(from);
      // Forgotten first, so that an Error after the rename is not taken for a deleted file.
      KnownFile known = files.remove(from);
      files.remove(to);
      disk.rename(from, to);
      if (known != null) {
        files.put(to, known);
      }
    }
  }

  @Override
  public void delete(String name) throws IOException {
    synchronized (lock) {
      verifyBefore(name);
      files.remove(name);
      disk.delete(name);
    }
  }

  @Override
  public void forceDirectory() throws IOException {
    disk.forceDirectory();
    synchronized (lock) {
      verifyPlace(); // Otherwise another directory was forced.
    }
  }

  @Override
  public Optional<Path> path() {
    return disk.path();
  }

  @Override
  public String location() {
    return disk.location();
  }

  /** Gives the directory up, so that late clean-up cannot delete a file of the next owner. */
  @Override
  public void close() {
    synchronized (lock) {
      if (change == null) {
        change = "The store is closed";
      }
    }
  }

  /** Leaves out the closed files, of which there may be thousands, but for the one named. */
  private void verifyBefore(String name) throws IOException {
    verifyPlace();
    verifyFile(name);
    for (Map.Entry<String, KnownFile> file : files.entrySet()) {
      if (file.getValue().writer != null) {
        verifyFile(file.getKey());
      }
    }
  }

  private void verifyPlace() throws IOException {
    if (change != null) {
      throw new IOException(change);
    }
    for (Path path : paths.keySet()) {
      requireSame(path, directoryKey);
    }
    verifyFile(DirectoryLock.FILE);
  }

  private void verifyFile(String name) throws IOException {
    KnownFile known = files.get(name);
    if (known != null) {
      long length = known.length;
      if (requireSame(path(name), known.key).size() < length
          || (known.writer != null && length > 0 && beginsWithZeros(known.writer))) {
        throw overwritten(name);
      }
    }
  }

  /** No file begins so, unless it was emptied and the store has since written further on. */
  private static boolean beginsWithZeros(DiskFile file) throws IOException {
    byte[] start = new byte[Long.BYTES];
    file.read(0, start, 0, start.length);
    return Bytes.getLong(start, 0) == 0;
  }

  private BasicFileAttributes requireSame(Path path, @Nullable Object key) throws IOException {
    BasicFileAttributes found = attributes(path);
    if (found == null) {
      throw changed(path, "was moved or deleted");
    }
    if (!Objects.equals(found.fileKey(), key)) {
      throw changed(path, "was replaced");
    }
    return found;
  }

  private IOException changed(Path path, String how) {
    change = path + " " + how + " while the store was open";
    return new IOException(change);
  }

  private Path path(String name) {
    return directory.resolve(name);
  }

  private static @Nullable BasicFileAttributes attributes(Path path) throws IOException {
    try {
      return Files.readAttributes(path, BasicFileAttributes.class);
    } catch (NoSuchFileException e) {
      return null;
    }
  }

  /** Keeps a file's known length up to date. */
  private final class Writer implements DiskFile {
    private final DiskFile file;
    private final KnownFile known;

    Writer(DiskFile file, KnownFile known) {
      this.file = file;
      this.known = known;
    }

    @Override
    public int read(long position, byte[] into, int offset, int length) throws IOException {
      return file.read(position, into, offset, length);
    }

    @Override
    public void write(long position, byte[] from, int offset, int length) throws IOException {
      file.write(position, from, offset, length);
      if (position + length > known.length) {
        known.length = position + length;
      }
    }

    @Override
    public void force() throws IOException {
      file.force();
    }

    @Override
    public long size() throws IOException {
      return file.size();
    }

    @Override
    public void truncate(long size) throws IOException {
      synchronized (lock) {
        known.length = Math.min(known.length, size);
      }
      file.truncate(size);
    }

    @Override
    public void close() throws IOException {
      synchronized (lock) {
        known.writer = null;
      }
      file.close();
    }
  }
}
