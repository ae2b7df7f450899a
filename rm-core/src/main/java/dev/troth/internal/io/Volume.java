package dev.troth.internal.io;

import dev.troth.InvalidArgumentException;
import dev.troth.StorageException;
import java.io.File;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;

/**
 * A disk as the engine uses it: failures are unchecked and name their file, and after one change
 * has failed no other is attempted. A second force could report success for pages that the
 * operating system dropped when the first one failed.
 */
public final class Volume {
  /** Ends the name of a file that is not complete yet. */
  public static final String UNFINISHED = ".new";

  private final Disk disk;
  private final Health health;

  interface Change {
    void run() throws IOException;
  }

  public Volume(Disk disk) {
    this(disk, "The store");
  }

  /** Messages about its failure begin with {@code subject}. */
  public Volume(Disk disk, String subject) {
    this.disk = disk;
    this.health = new Health(subject + " in " + location());
  }

  /** Returns the same directory for a file whose failure does not stop the engine. */
  public Volume scratch() {
    return new Volume(disk, "A transaction's scratch file");
  }

  public Health health() {
    return health;
  }

  public String location() {
    return Text.escape(disk.location());
  }

  /** Returns whether a path is this directory or lies below it. It need not exist. */
  public boolean encloses(Path path) {
    return disk.path().filter(directory -> RealPaths.isWithin(path, directory)).isPresent();
  }

  /** Refuses to put {@code what} into this directory, which {@code role} names. */
  public void refuseInside(Path path, String what, String role) {
    if (encloses(path)) {
      throw new InvalidArgumentException(
          "%s cannot go to %s, which is within %s, %s. Give a directory outside it"
              .formatted(what, Text.escape(path.toAbsolutePath().toString()), role, location()));
    }
  }

  /** Names a file in a message. */
  public String describe(String name) {
    return location() + File.separator + Text.escape(name);
  }

  public List<String> list() {
    try {
      return disk.list();
    } catch (IOException e) {
      throw refused("list", location(), e);
    }
  }

  public VolumeFile open(String name, Disk.Access access) {
    try {
      return new VolumeFile(this, describe(name), disk.open(name, access));
    } catch (IOException e) {
      throw refused("open", describe(name), e);
    }
  }

  /** Creates a file durably. Under its own name it is never seen with less than this content. */
  public void create(String name, byte[] content) {
    health.check();
    try (VolumeFile file = open(name + UNFINISHED, Disk.Access.CREATE)) {
      file.write(0, content, 0, content.length);
      file.force();
    }
    publish(name);
  }

  /** Copies another volume's file as {@link #create} would write it. */
  public void copy(Volume source, String name) {
    try (VolumeFile from = source.open(name, Disk.Access.READ);
        VolumeFile to = open(name + UNFINISHED, Disk.Access.CREATE)) {
      to.copy(from, 0, from.size());
      to.force();
    }
    publish(name);
  }

  /** Gives an unfinished file, which is forced and closed, its own name. */
  public void publish(String name) {
    publish(name, name + UNFINISHED);
  }

  /** Like {@link #publish(String)}, for a draft of any name. */
  public void publish(String name, String draft) {
    change("create", describe(name), () -> disk.rename(draft, name));
    forceDirectory();
  }

  /** Deletes a file. A refusal harms nothing, so it does not fail the engine. */
  public void delete(String name) {
    health.check();
    discard(name);
  }

  /** Deletes a file that no recovery needs, even after a failure. */
  public void discard(String name) {
    try {
      disk.delete(name);
    } catch (IOException e) {
      throw refused("delete", describe(name), e);
    }
  }

  public void forceDirectory() {
    change("force", location(), disk::forceDirectory);
  }

  void change(String verb, String what, Change change) {
    health.check();
    try {
      change.run();
    } catch (IOException e) {
      StorageException failure = refused(verb, what, e);
      health.fail(failure);
      throw failure;
    }
  }

  /** Returns whether an open failed because there is no such file. */
  public static boolean isMissingFile(StorageException failure) {
    // The file may also go between the several opens of one RealFile.
    return failure.getCause() instanceof NoSuchFileException
        || failure.getCause() instanceof FileNotFoundException;
  }

  static StorageException refused(String verb, String what, IOException cause) {
    return new StorageException(
        "Cannot " + verb + " " + what + ": " + Text.escape(cause.toString()), cause);
  }
}
