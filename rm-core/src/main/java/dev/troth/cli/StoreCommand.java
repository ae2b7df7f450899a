package dev.troth.cli;

import dev.troth.Store;
import dev.troth.StoreOptions;
import java.io.IOException;
import java.nio.file.Path;
import java.time.temporal.ChronoUnit;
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

  abstract Exit run() throws IOException;

  @Override
  public final Integer call() throws IOException {
    Exit exit = run();
    terminal.out.flush();
    return exit.code();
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
