package dev.troth.cli;

import dev.troth.Restore;
import dev.troth.RestoreReport;
import java.nio.file.Path;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "restore",
    description = "Make the store, which must not exist, of a backup and its log.",
    footer = {
      "  troth restore new --from backup --log archive --log old",
      "  troth restore new --from backup --log archive --log old \\",
      "      --to-time 2026-03-01T02:00Z"
    })
@SuppressWarnings("NullAway.Init") // Picocli sets the fields.
final class RestoreCommand extends StoreCommand {
  @Option(
      names = "--from",
      required = true,
      paramLabel = "BACKUP",
      description = "What backup has written.")
  Path backup;

  @Option(
      names = "--log",
      paramLabel = "DIR",
      description = "An archive, or the lost store's directory. May be repeated.")
  List<Path> logs = new ArrayList<>();

  @Option(
      names = "--to-position",
      paramLabel = "N",
      description = "Stop at this position in the log.")
  long position = Long.MAX_VALUE;

  @Option(
      names = "--to-time",
      paramLabel = "TIME",
      description = "Stop before this time, in ISO 8601 with an offset.")
  @Nullable OffsetDateTime time;

  @Override
  Exit run() {
    Restore restore =
        Restore.from(backup)
            .toPosition(position)
            .toTime(time == null ? Instant.MAX : time.toInstant());
    for (Path log : logs) {
      restore = restore.withLog(log);
    }
    RestoreReport done;
    try (Progress progress = terminal.progress("Restoring")) {
      done = restore.into(path);
    }
    return report(
        "Restored to position "
            + done.position()
            + ", of "
            + done.time()
            + ", and checked. "
            + (done.isComplete()
                ? "That is the end of the store's own log."
                : "Anything later is not there.")
            + (done.inDoubt() == 0 ? "" : " In doubt: " + done.inDoubt() + "; see troth in-doubt."),
        "position",
        done.position(),
        "time",
        done.time(),
        "complete",
        done.isComplete(),
        "inDoubt",
        done.inDoubt());
  }
}
