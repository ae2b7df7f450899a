package dev.troth.cli;

import dev.troth.Cursor;
import dev.troth.ReadableTable;
import dev.troth.Snapshot;
import dev.troth.Store;
import dev.troth.TableDefinition;
import dev.troth.TableSpec;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "scan",
    description = "Print records, each as its key, a tab and its value.",
    footer = "  troth scan store --table accounts --from r --limit 10")
@SuppressWarnings("NullAway.Init") // Picocli sets the fields.
final class ScanCommand extends StoreCommand {
  @Mixin TableChoice choice;
  @Mixin RangeChoice range;

  @Option(names = "--reverse", description = "Go from the highest key down.")
  boolean reverse;

  @Option(names = "--limit", paramLabel = "N", description = "Stop after so many records.")
  long limit = Long.MAX_VALUE;

  @Override
  Exit run() {
    if (limit < 0) {
      throw new Failure(Exit.USAGE, "--limit must be zero or more, but is " + limit);
    }
    try (Store store = read(path);
        Snapshot snapshot = store.snapshot()) {
      TableDefinition table = choice.in(store);
      Display keys = choice.keys(table);
      Display values = choice.values(table);
      ReadableTable<byte[], byte[]> records = snapshot.table(TableSpec.raw(table));
      try (Cursor<byte[], byte[]> cursor =
          reverse ? records.scanReverse(range.of(keys)) : records.scan(range.of(keys))) {
        for (long count = 0; count < limit && cursor.next(); count++) {
          Object key = keys.show(cursor.key());
          Object value = values.show(records, cursor.key());
          if (json) {
            terminal.printJson(Json.object("key", key, "value", value));
          } else {
            terminal.print(key.toString(), value.toString());
          }
        }
      }
    }
    return Exit.DONE;
  }
}
