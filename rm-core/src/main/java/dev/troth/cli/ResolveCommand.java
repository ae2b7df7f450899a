package dev.troth.cli;

import dev.troth.Outcome;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "resolve",
    description = "Commit or roll back a transaction in doubt, in place of its coordinator.",
    footer = "  troth resolve /var/lib/app/store xid:131077:0a1b:2c rollback")
@SuppressWarnings("NullAway.Init") // Picocli sets the fields.
final class ResolveCommand extends StoreCommand {
  @Parameters(index = "1", paramLabel = "ID", description = "The id that in-doubt shows.")
  String id;

  @Parameters(index = "2", paramLabel = "OUTCOME", description = "commit or rollback.")
  Outcome outcome;

  @Option(names = "--yes", description = "Do not ask.")
  boolean yes;

  @Mixin Writing writing;

  @Override
  Exit run() throws IOException {

    try (Bean bean = Bean.of(path, writing)) {
      Row transaction = InDoubtCommand.find(bean.list("InDoubt"), id, "No transaction in doubt");
      if (!yes) {
        InDoubtCommand.describe(transaction, terminal::note);
        terminal.note(
            "Its coordinator may have decided otherwise. Then this store disagrees for good with the transaction's other resources, and the coordinator reports a heuristic outcome. Look in those resources first.");
        if (!terminal.confirm(outcome == Outcome.COMMIT ? "Commit it?" : "Roll it back?")) {
          terminal.note("Nothing was changed.");
          return Exit.NO;
        }
      }
      bean.call("force", transaction.text("id"), outcome.name());
      return report(
          (outcome == Outcome.COMMIT ? "Committed" : "Rolled back")
              + ". The store remembers this until the coordinator, or troth forget, lets it go.",
          "id",
          transaction.text("id"),
          "outcome",
          outcome);
    }
  }
}
