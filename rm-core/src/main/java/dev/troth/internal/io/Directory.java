package dev.troth.internal.io;

import dev.troth.InvalidArgumentException;
import dev.troth.NotAStoreException;
import dev.troth.StoreNotFoundException;
import java.io.File;
import java.io.IOException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A directory of the file system that holds a store, or is about to. */
public final class Directory {
  private final Path givenPath;
  private final Path path;
  private final @Nullable Object inode;
  private final String identity;

  private Directory(Path path) throws IOException {
    this.givenPath = path.toAbsolutePath();
    this.path = path.toRealPath();
    this.inode = Files.readAttributes(this.path, BasicFileAttributes.class).fileKey();
    this.identity = Objects.requireNonNullElse(inode, this.path).toString();
  }

  /** Finds the directory at {@code path}, or creates it if allowed. */
  public static Directory at(Path path, boolean create) {
    String shown = Text.escape(path.toAbsolutePath().toString());
    if (!path.getFileSystem().equals(FileSystems.getDefault())) {
      throw new InvalidArgumentException(
          "A store must be on the default file system, and " + shown + " is not");
    }
    RealPaths.requireSpellable(path);
    if (Files.exists(path) && !Files.isDirectory(path)) {
      throw new NotAStoreException(shown + " is a file; give the directory that holds the store");
    }
    if (!create && Files.notExists(path)) {
      throw notFound(shown);
    }
    try {
      // Before JDK 17.0.14, createDirectories refuses a symbolic link to a directory.
      if (create && !Files.isDirectory(path)) {
        Files.createDirectories(path);
      }
      return new Directory(path);
    } catch (IOException e) {
      throw Volume.refused("open the directory", shown, e);
    }
  }

  public static boolean exists(Path path) {
    return Files.isDirectory(path);
  }

  /** Returns whether both paths lead to one directory that exists. */
  public static boolean isSame(Path one, Path other) {
    return RealPaths.isSame(one, other);
  }

  /** Finds or creates a directory, durably. */
  public static Directory created(Path path) {
    Directory directory = at(path, true);
    directory.anchor();
    return directory;
  }

  /** Returns the error for a missing store that may not be created. */
  public static StoreNotFoundException notFound(String location) {
    return new StoreNotFoundException("There is no store in " + location + ". Check the path");
  }

  /** Returns a name that is the same by whichever link or mount the directory is reached. */
  public String identity() {
    return identity;
  }

  /** Returns the path as the user gave it, made absolute. It may lead through links. */
  public Path givenPath() {
    return givenPath;
  }

  /** Returns whether both were found at one path, even if not at the same time. */
  public boolean hasPathOf(Directory other) {
    return path.equals(other.path) || givenPath.equals(other.givenPath);
  }

  /** Creates an empty file, unless one of that name is there. */
  public void ensureFile(String name) {
    try {
      new File(path.toFile(), name).createNewFile();
    } catch (IOException e) {
      throw Volume.refused("create", this + File.separator + name, e);
    }
  }

  /** Makes sure that a power cut cannot take the directory itself away, whoever made it. */
  public void anchor() {
    try {
      RealDisk.forceAncestors(path);
    } catch (IOException e) {
      throw Volume.refused("force the directories above", toString(), e);
    }
  }

  public Disk disk() {
    return new RealDisk(path);
  }

  /** Returns the disk for a store that holds the {@linkplain #lock lock}. */
  public OwnedDisk ownedDisk() {
    try {
      return new OwnedDisk(path, inode);
    } catch (IOException e) {
      throw Volume.refused("open the directory", toString(), e);
    }
  }

  /** Keeps other class loaders and processes out, or if {@code shared} only writing processes. */
  public DirectoryLock lock(boolean shared) {
    DirectoryLock lock = newLock();
    try {
      lock.acquire(shared);
      return lock;
    } catch (RuntimeException | Error e) {
      Cleanup.after(e, lock);
      throw e;
    }
  }

  /** Returns a lock that is not taken yet. */
  public DirectoryLock newLock() {
    return new DirectoryLock(path, identity);
  }

  @Override
  public String toString() {
    return Text.escape(path.toString());
  }
}
