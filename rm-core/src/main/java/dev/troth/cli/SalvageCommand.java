package dev.troth.cli;

import dev.troth.Salvage;
import dev.troth.SalvageReport;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "salvage",
    description = "Copy what is readable to a new store, and say what was lost.",
    footer = "  troth salvage damaged rescued")
@SuppressWarnings("NullAway.Init") // Picocli sets the fields.
final class SalvageCommand extends StoreCommand {
  @Parameters(
      index = "1",
      paramLabel = "DIR",
      description = "A directory that is missing or empty.")
  Path target;

  @Override
  Exit run() {
    SalvageReport done;
    try (Progress progress = terminal.progress("Salvaging")) {
      done = Salvage.from(path).into(target);
    }
    if (!json) {
      done.losses().forEach(terminal::print);
    }
    report(
        "Records copied: "
            + done.records()
            + (done.losses().isEmpty() ? ". Nothing was lost." : "."),
        "records",
        done.records(),
        "losses",
        done.losses());
    return done.losses().isEmpty() ? Exit.DONE : Exit.NO;
  }
}
