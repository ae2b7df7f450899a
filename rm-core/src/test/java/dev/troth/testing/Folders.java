package dev.troth.testing;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;

/** Directories as tests need them, with unchecked failures. */
public final class Folders {
  private Folders() {}

  private interface Io<T> {
    T run() throws IOException;
  }

  public static Path temporary() {
    return unchecked(() -> Files.createTempDirectory("troth-test"));
  }

  /** Lists the files at any depth whose names end so, in order. */
  public static List<Path> files(Path directory, String suffix) {
    return tree(directory).stream()
        .filter(path -> Files.isRegularFile(path) && path.toString().endsWith(suffix))
        .toList();
  }

  public static long bytes(Path directory, String suffix) {
    return files(directory, suffix).stream().mapToLong(path -> path.toFile().length()).sum();
  }

  /** Returns every file's content, to show that nothing changed. */
  public static Map<Path, ByteBuffer> contents(Path directory) {
    Map<Path, ByteBuffer> contents = new TreeMap<>();
    files(directory, "").forEach(path -> contents.put(path, ByteBuffer.wrap(read(path))));
    return contents;
  }

  public static void copy(Path from, Path to) {
    for (Path file : files(from, "")) {
      Path copy = to.resolve(from.relativize(file));
      unchecked(() -> Files.createDirectories(copy.getParent()));
      write(copy, read(file));
    }
  }

  /** Puts back what {@link #contents} returned, and removes all else. */
  public static void restore(Path directory, Map<Path, ByteBuffer> contents) {
    files(directory, "").forEach(Folders::delete);
    contents.keySet().forEach(path -> write(path, read(contents.get(path))));
  }

  /** Makes the next segment of a store's log impossible to create, until the result is deleted. */
  public static Path blockNextSegment(Path store) {
    List<Path> segments = files(store, ".log");
    long last =
        Long.parseLong(
            segments.get(segments.size() - 1).getFileName().toString().replaceAll("\\D", ""));
    return unchecked(
        () -> Files.createDirectory(store.resolve("troth-%012d.log.new".formatted(last + 1))));
  }

  public static byte[] read(Path file) {
    return unchecked(() -> Files.readAllBytes(file));
  }

  private static byte[] read(ByteBuffer buffer) {
    byte[] bytes = new byte[buffer.remaining()];
    buffer.duplicate().get(bytes);
    return bytes;
  }

  public static void write(Path file, byte[] content) {
    unchecked(() -> Files.write(file, content));
  }

  public static void edit(Path file, Consumer<byte[]> change) {
    byte[] content = read(file);
    change.accept(content);
    write(file, content);
  }

  public static void delete(Path path) {
    List<Path> tree = new ArrayList<>(tree(path));
    Collections.reverse(tree);
    tree.forEach(entry -> unchecked(() -> Files.deleteIfExists(entry)));
  }

  private static List<Path> tree(Path root) {
    List<Path> tree = new ArrayList<>(List.of(root));
    File[] children = root.toFile().listFiles();
    if (children != null && !Files.isSymbolicLink(root)) {
      Arrays.stream(children).sorted().forEach(child -> tree.addAll(tree(child.toPath())));
    }
    return tree;
  }

  private static <T> T unchecked(Io<T> io) {
    try {
      return io.run();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
