package dev.troth.cli;

import dev.troth.Snapshot;
import dev.troth.Store;
import dev.troth.TableSpec;
import dev.troth.TrothException;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A store that a command is about to create. If the command is refused, an empty store must not
 * stay: a program would later take it for the real one.
 */
final class NewStore {
  private static final String DATA_FILE = "troth.data";
  private static final String LOCK_FILE = "troth.lock";

  private final Path path;
  private final @Nullable Path archive;
  private final List<Path> newDirectories = new ArrayList<>();

  /** Notes which directories are missing so far. */
  NewStore(Path path, @Nullable Path archive) {
    this.path = path;
    this.archive = archive;
    noteMissing(path);
    noteMissing(archive);
    newDirectories.sort(Comparator.comparingInt(Path::getNameCount).reversed());
  }

  static boolean isMissing(Path store) {
    return Files.notExists(store.resolve(DATA_FILE), LinkOption.NOFOLLOW_LINKS);
  }

  /** Deletes the closed store and its new directories, unless it holds anything or is in use. */
  void deleteIfEmpty() {
    List<File> undeleted = new ArrayList<>();
    // While it is open for reading, no other process can put anything into it.
    try (Store store = StoreCommand.read(path)) {
      if (!isEmpty(store)) {
        return;
      }
      List<File> files = new ArrayList<>(filesIn(archive, "troth-" + store.id()));
      files.addAll(filesIn(path, "troth-"));
      files.add(path.resolve(DATA_FILE).toFile());
      files.add(path.resolve(LOCK_FILE).toFile());
      files.stream().filter(file -> !file.delete()).forEach(undeleted::add);
    } catch (TrothException e) {
      // It was never created, or another process has it by now.
    }
    undeleted.forEach(File::delete); // Windows deletes no open file.
    newDirectories.forEach(directory -> directory.toFile().delete()); // Only if it is empty.
  }

  private void noteMissing(@Nullable Path directory) {
    for (Path above = directory == null ? null : directory.toAbsolutePath();
        above != null && Files.notExists(above, LinkOption.NOFOLLOW_LINKS);
        above = above.getParent()) {
      newDirectories.add(above);
    }
  }

  private static boolean isEmpty(Store store) {
    try (Snapshot snapshot = store.snapshot()) {
      return store.prepared().isEmpty()
          && store.pendingActions().isEmpty()
          && snapshot.tables().stream()
              .allMatch(table -> snapshot.table(TableSpec.raw(table)).size() == 0);
    }
  }

  private static List<File> filesIn(@Nullable Path directory, String prefix) {
    File[] files =
        directory == null
            ? null
            : directory.toFile().listFiles((parent, name) -> name.startsWith(prefix));
    return files == null ? List.of() : Arrays.asList(files);
  }
}
