package dev.troth.cli;

import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "compact",
    description = "Give free space back to the file system.",
    footer = "  troth compact /var/lib/app/store")
@SuppressWarnings("NullAway.Init") // Picocli sets the fields.
final class CompactCommand extends StoreCommand {
  @Mixin Writing writing;

  @Override
  Exit run() throws IOException {
    Row result;
    try (Bean bean = Bean.of(path, writing);
        Progress progress = terminal.progress("Compacting")) {
      result = Row.of(bean.call("compact"));
    }
    long held = result.number("snapshotBytes");
    return report(
        "The data file went from "
            + megabytes(result.number("bytesBefore"))
            + " to "
            + megabytes(result.number("bytesAfter"))
            + "."
            + (held == 0
                ? ""
                : " Open snapshots still hold "
                    + megabytes(held)
                    + "; compact again when they have closed."),
        "bytesBefore",
        result.get("bytesBefore"),
        "bytesAfter",
        result.get("bytesAfter"),
        "snapshotBytes",
        held);
  }
}
