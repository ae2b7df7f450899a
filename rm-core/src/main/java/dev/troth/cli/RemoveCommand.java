package dev.troth.cli;

import dev.troth.Store;
import dev.troth.TableDefinition;
import dev.troth.TableSpec;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    name = "remove",
    description = "Remove a key.",
    footer = "  troth remove store --table accounts rent")
@SuppressWarnings("NullAway.Init") // Picocli sets the fields.
final class RemoveCommand extends StoreCommand {
  @Parameters(index = "1", paramLabel = "KEY", description = "The key, as scan shows it.")
  String key;

  @Mixin TableChoice choice;
  @Mixin Writing writing;

  @Override
  Exit run() {
    boolean removed;
    try (Store store = writing.open(path, false)) {
      TableDefinition table = choice.in(store);
      removed =
          store.call(tx -> tx.table(TableSpec.raw(table)).remove(choice.keys(table).parse(key)));
    }
    report(removed ? "Done." : "There is no such key.", "changed", removed);
    return removed ? Exit.DONE : Exit.NO;
  }
}
