package dev.troth.internal.io;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.AsynchronousFileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** A directory of the file system. */
public final class RealDisk implements Disk {
  private static final boolean WINDOWS = File.separatorChar == '\\';

  private final Path directory;

  public RealDisk(Path directory) {
    this.directory = directory;
  }

  /** Forces the entries that lead to a directory, as far up as this user could have made them. */
  static void forceAncestors(Path directory) throws IOException {
    for (Path above = directory.getParent();
        above != null && Files.isWritable(above) && Files.isReadable(above);
        above = above.getParent()) {
      force(above);
    }
  }

  @Override
  public DiskFile open(String name, Access access) throws IOException {
    return RealFile.open(directory.resolve(name), access);
  }

  @Override
  public List<String> list() throws IOException {
    try (Stream<Path> entries = Files.list(directory)) {
      return entries.map(entry -> String.valueOf(entry.getFileName())).toList();
    } catch (UncheckedIOException e) {
      throw e.getCause(); // The stream's way to report a failure after the directory was opened.
    }
  }

  @Override
  public void rename(String from, String to) throws IOException {
    Files.move(directory.resolve(from), directory.resolve(to), StandardCopyOption.ATOMIC_MOVE);
  }

  @Override
  public void delete(String name) throws IOException {
    Files.delete(directory.resolve(name));
  }

  @Override
  public void forceDirectory() throws IOException {
    force(directory);
  }

  @Override
  public Optional<Path> path() {
    return Optional.of(directory);
  }

  @Override
  public String location() {
    return directory.toString();
  }

  private static void force(Path directory) throws IOException {
    if (WINDOWS) {
      return; // It cannot open a directory, and NTFS journals the entries.
    }
    try (var channel = AsynchronousFileChannel.open(directory, StandardOpenOption.READ)) {
      channel.force(true);
    }
  }
}
