package dev.troth.cli;

import java.io.IOException;
import java.util.stream.Stream;
import picocli.CommandLine.Command;

@Command(
    name = "tables",
    description = "List the tables: name, kind, codecs and records.",
    footer = "  troth tables /var/lib/app/store")
final class TablesCommand extends StoreCommand {
  @Override
  Exit run() throws IOException {
    try (Bean bean = Bean.of(path, null)) {
      for (Row table : bean.list("Tables")) {
        if (json) {
          terminal.printJson(table.fields());
        } else {
          terminal.print(
              Stream.of("name", "kind", "keyCodec", "valueCodec", "records")
                  .map(table::text)
                  .toArray(String[]::new));
        }
      }
    }
    return Exit.DONE;
  }
}
