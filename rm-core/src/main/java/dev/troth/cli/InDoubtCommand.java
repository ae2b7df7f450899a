package dev.troth.cli;

import java.io.IOException;
import java.util.List;
import java.util.function.Consumer;
import picocli.CommandLine.Command;

@Command(
    name = "in-doubt",
    description = "List the transactions in doubt, and the forced outcomes.",
    footer = "  troth in-doubt /var/lib/app/store")
final class InDoubtCommand extends StoreCommand {
  @Override
  Exit run() throws IOException {
    try (Bean bean = Bean.of(path, null)) {
      Object inDoubt = bean.call("InDoubt");
      Object forced = bean.call("ForcedOutcomes");
      if (json) {
        return report("", "inDoubt", inDoubt, "forcedOutcomes", forced);
      }
      if (Row.all(inDoubt).isEmpty()) {
        terminal.print("Nothing is in doubt.");
      }
      Row.all(inDoubt).forEach(transaction -> describe(transaction, terminal::print));
      if (!Row.all(forced).isEmpty()) {
        terminal.print("Settled by an operator:");
      }
      for (Row outcome : Row.all(forced)) {
        terminal.print(outcome.text("id"));
        terminal.print(
            "  was forced to "
                + (outcome.text("outcome").equals("COMMIT") ? "commit" : "roll back")
                + " "
                + outcome.age("ageMillis")
                + " ago, and is not forgotten yet");
      }
    }
    return Exit.DONE;
  }

  static void describe(Row transaction, Consumer<String> lines) {
    lines.accept(transaction.text("id"));
    lines.accept("  has been in doubt for " + transaction.age("ageMillis"));
    if (transaction.get("restored").equals(true)) {
      lines.accept(
          "  comes from a restore, and may have been committed since: its coordinator cannot roll it back");
    }
    List<Row> locks = Row.all(transaction.get("locks"));
    locks.forEach(lock -> lines.accept("  holds the " + lock.asLock()));
    if (transaction.number("lockCount") > locks.size()) {
      lines.accept("  and " + (transaction.number("lockCount") - locks.size()) + " more");
    }
  }

  /** Finds a row by its id, as it is stored or as it is printed. */
  static Row find(List<Row> rows, String id, String missing) {
    return rows.stream()
        .filter(row -> row.text("id").equals(id))
        .findAny()
        .or(() -> rows.stream().filter(row -> Terminal.escape(row.text("id")).equals(id)).findAny())
        .orElseThrow(
            () ->
                new Failure(
                    Exit.USAGE, missing + " has the id \"" + id + "\". See troth in-doubt"));
  }
}
