package dev.troth.internal.io;

import dev.troth.InvalidArgumentException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;

/** Where a path really leads, also if its last parts do not exist yet. */
final class RealPaths {
  /** What the JDK puts in a name for bytes that it cannot decode. */
  private static final char UNDECODED = 0xFFFD;

  private RealPaths() {}

  /** Resolves the links in as much of the path as exists. */
  static Path of(Path path) {
    Path absolute = path.toAbsolutePath();
    Path real = absolute.getRoot();
    try {
      for (Path name : absolute) {
        real = real.resolve(name);
        real = Files.exists(real) ? real.toRealPath() : real.normalize();
      }
    } catch (IOException e) {
      throw Volume.refused("follow the path", Text.escape(absolute.toString()), e);
    }
    return real;
  }

  /** Returns whether a path is a directory or lies below it, through whatever links or mounts. */
  static boolean isWithin(Path path, Path directory) {
    for (Path above = of(path); above != null; above = above.getParent()) {
      if (isSame(above, directory)) {
        return true;
      }
    }
    return false;
  }

  static boolean isSame(Path one, Path other) {
    try {
      return Files.isSameFile(one, other);
    } catch (IOException e) {
      return false; // One of them does not exist yet.
    }
  }

  /**
   * Refuses a path that changes when it is turned into text and back. {@code RandomAccessFile}
   * takes paths as text, and would reach another file or none.
   */
  static void requireSpellable(Path path) {
    String workingDirectory = System.getProperty("user.dir", "");
    if (!path.isAbsolute() && workingDirectory.indexOf(UNDECODED) >= 0) {
      throw unspellable("the working directory " + workingDirectory);
    }
    Path real = of(path);
    if (!isSpellable(real)) {
      throw unspellable("the path " + real);
    }
  }

  private static boolean isSpellable(Path path) {
    try {
      return Path.of(path.toString()).equals(path);
    } catch (InvalidPathException e) {
      return false;
    }
  }

  private static InvalidArgumentException unspellable(String what) {
    return new InvalidArgumentException(
        "The locale's encoding, "
            + System.getProperty("sun.jnu.encoding")
            + ", cannot spell "
            + Text.escape(what)
            + ". Start Java in a locale that can, such as LC_ALL=C.UTF-8, or use another path");
  }
}
