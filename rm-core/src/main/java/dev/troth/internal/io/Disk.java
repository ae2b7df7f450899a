package dev.troth.internal.io;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** One flat directory. A change to its entries may be lost until {@link #forceDirectory}. */
public interface Disk {

  /** How a file is opened. */
  enum Access {
    READ,
    WRITE,
    /** For writing, and empty whether or not it existed. */
    CREATE
  }

  DiskFile open(String name, Access access) throws IOException;

  List<String> list() throws IOException;

  /** Renames a file that is not open, atomically. */
  void rename(String from, String to) throws IOException;

  /** Deletes a file that is not open. */
  void delete(String name) throws IOException;

  void forceDirectory() throws IOException;

  /** Says where the directory is, for messages. */
  String location();

  /** Returns the directory's path, if it is one of the file system. */
  default Optional<Path> path() {
    return Optional.empty();
  }
}
