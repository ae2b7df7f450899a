package dev.troth.cli;

import java.io.IOException;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "backup",
    description = "Copy the store while it runs, and check the copy.",
    footer = "  troth backup /var/lib/app/store /backups/monday")
@SuppressWarnings("NullAway.Init") // Picocli sets the fields.
final class BackupCommand extends StoreCommand {
  @Parameters(
      index = "1",
      paramLabel = "DIR",
      description = "A directory that is missing or empty.")
  Path target;

  @Override
  Exit run() throws IOException {
    Object position;
    try (Bean bean = Bean.of(path, null);
        Progress progress = terminal.progress("Backing up")) {
      position = bean.call("backup", target.toAbsolutePath().toString());
    }
    return report("Backed up to position " + position + ", and checked.", "position", position);
  }
}
