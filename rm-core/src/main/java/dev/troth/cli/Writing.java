package dev.troth.cli;

import dev.troth.Store;
import dev.troth.StoreNotFoundException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of a command that changes a store. */
final class Writing {
  @Option(
      names = "--archive",
      paramLabel = "DIR",
      description = "Where the store's log is archived. If it is, this or --no-archive is needed.")
  @Nullable Path archive;

  @Option(names = "--no-archive", description = "Write although that leaves a gap in the archive.")
  boolean noArchive;

  /** Opens a store for writing, without leaving a gap in its archive by mistake. */
  Store open(Path path, boolean create) {
    if (!noArchive) {
      try (Store store = StoreCommand.read(path)) {
        String used = store.management().getArchiveDirectory();
        if (!used.isEmpty() && (archive == null || !isSame(archive, Path.of(used)))) {
          throw new Failure(
              Exit.USAGE,
              "The log of "
                  + path
                  + " is archived. Add --archive "
                  + used
                  + ", or --no-archive to leave a gap in it."
                  + " To move to another archive, give --no-archive and that --archive");
        }
      } catch (StoreNotFoundException e) {
        // The open below creates it, or says so again.
      }
    }
    return Store.open(
        path, StoreCommand.options().create(create).archiveDirectory(archive).build());
  }

  private static boolean isSame(Path given, Path used) {
    try {
      return Files.isSameFile(given.toAbsolutePath().normalize(), used);
    } catch (IOException e) {
      return false;
    }
  }
}
