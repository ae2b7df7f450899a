package dev.troth.cli;

import dev.troth.ReadableTable;
import dev.troth.Snapshot;
import dev.troth.Store;
import dev.troth.TableDefinition;
import dev.troth.TableSpec;
import java.io.IOException;
import java.io.InputStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "get",
    description = "Print a key's value.",
    footer = {
      "  troth get store --table accounts rent",
      "  troth get store --table scans 17 --raw > scan.png"
    })
@SuppressWarnings("NullAway.Init") // Picocli sets the fields.
final class GetCommand extends StoreCommand {
  @Parameters(index = "1", paramLabel = "KEY", description = "The key, as scan shows it.")
  String key;

  @Mixin TableChoice choice;

  @Option(
      names = "--raw",
      description = "Write the value's bytes, of any length, to a file or a pipe.")
  boolean raw;

  @Override
  Exit run() throws IOException {
    if (raw && terminal.isInteractive()) {
      throw new Failure(
          Exit.USAGE, "Raw bytes could command the terminal. Send them to a file or a pipe");
    }
    try (Store store = read(path);
        Snapshot snapshot = store.snapshot()) {
      TableDefinition table = choice.in(store);
      ReadableTable<byte[], byte[]> records = snapshot.table(TableSpec.raw(table));
      byte[] encoded = choice.keys(table).parse(key);
      try (InputStream value = records.openInput(encoded)) {
        if (value == null) {
          terminal.note("troth: There is no such key");
          return Exit.NO;
        }
        if (raw) {
          value.transferTo(terminal.out);
          return Exit.DONE;
        }
      }
      Object shown = choice.values(table).show(records, encoded);
      return report(shown.toString(), "key", choice.keys(table).show(encoded), "value", shown);
    }
  }
}
