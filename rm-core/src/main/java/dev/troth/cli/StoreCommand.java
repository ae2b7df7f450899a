package dev.troth.cli;

import dev.troth.Store;
import dev.troth.StoreOptions;
import java.io.IOException;
import java.nio.file.Path;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** What every command has: a store, and the ways to open it. */
@Command(footerHeading = "%nExamples:%n", sortOptions = false)
@SuppressWarnings("NullAway.Init") // Picocli and Main set the fields.
abstract class StoreCommand implements Callable<Integer> {
  @Parameters(index = "0", paramLabel = "STORE", description = "The store's directory.")
  Path path;

  @Option(names = "--json", description = "Print JSON, one value to a line.")
  boolean json;

  Terminal terminal;

  private final List<NewStore> newStores = new ArrayList<>();

  abstract Exit run() throws IOException;

  /** Returns false if the output has a form of its own, so that the help must not offer JSON. */
  boolean printsJson() {
    return true;
  }

  @Override
  public final Integer call() throws IOException {
    Exit exit;
    try {
      exit = run();
    } catch (IOException | RuntimeException | Error e) {
      deleteEmptyNewStores();
      throw e;
    }
    terminal.out.flush();
    return exit.code();
  }

  /** Opens a store for writing. One that this creates is deleted if the command fails early. */
  final Store write(Writing writing, Path store, boolean create) {
    if (create && NewStore.isMissing(store)) {
      newStores.add(new NewStore(store, writing.archive));
    }
    return writing.open(store, create);
  }

  final void deleteEmptyNewStores() {
    newStores.forEach(NewStore::deleteIfEmpty);
  }

  /** Opens a store so that nothing is created or changed. */
  static Store read(Path store) {
    return Store.open(store, options().readOnly(true).build());
  }

  /** Whoever runs the tool needs no warning that tells them to run it. */
  static StoreOptions.Builder options() {
    return StoreOptions.builder().warnAfter(ChronoUnit.MILLENNIA.getDuration());
  }

  /** Prints a result: as a sentence, or as JSON of names and values in turn. */
  final Exit report(String sentence, Object... namesAndValues) {
    if (json) {
      terminal.printJson(Json.object(namesAndValues));
    } else {
      terminal.print(sentence);
    }
    return Exit.DONE;
  }

  static String megabytes(long bytes) {
    return String.format(Locale.ROOT, "%,.1f MB", (double) bytes / 1e6);
  }
}
