package dev.troth.cli;

import dev.troth.cli.dump.BadDumpException;
import dev.troth.cli.dump.Loader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "load",
    description = "Load a dump of Berkeley DB, JE, LMDB, gdbm, tdb or Troth, all or nothing.",
    footer = {
      "  troth load store store.dump",
      "  troth load store aliases.dump.gz --table aliases"
    })
@SuppressWarnings("NullAway.Init") // Picocli sets the fields.
final class LoadCommand extends StoreCommand {
  @Parameters(index = "1", paramLabel = "FILE", description = "The dump, which may be gzipped.")
  Path file;

  @Option(
      names = "--table",
      paramLabel = "NAME",
      description =
          "The table to load into; by default the dump's name for it, or main. Of a dump with several, only the one of this name.")
  @Nullable String table;

  @Mixin Writing writing;

  @Override
  Exit run() throws IOException {
    if (!Files.isReadable(file) || Files.isDirectory(file)) {
      throw new Failure(Exit.USAGE, "There is no readable file " + file);
    }
    Map<String, Long> loaded;
    try (Progress progress = terminal.progress("Loading")) {
      long size = Files.size(file);
      Loader loader =
          new Loader(
              () -> Files.newInputStream(file),
              table,
              done -> progress.at(done, size == 0 ? -1 : size));
      loaded = loader.loadInto(() -> write(writing, path, true));
    } catch (BadDumpException e) {
      throw new Failure(Exit.USAGE, file + ": " + e.getMessage() + ". Nothing was loaded");
    }
    if (Files.isRegularFile(file) && Files.size(file) == 0) {
      terminal.note(
          "troth: The file is empty. That is the dump of an empty tdb, but also what a failed export leaves");
    }
    loaded.forEach(
        (name, records) ->
            report(
                "Records loaded into \"" + name + "\": " + records,
                "table",
                name,
                "records",
                records));
    return Exit.DONE;
  }
}
