package dev.troth.cli;

import dev.troth.Snapshot;
import dev.troth.Store;
import dev.troth.sync.SyncServer;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "serve",
    description = "Answer a sync on standard input and output.",
    footer =
        "  troth sync store --table prices --command 'ssh site troth serve store --table prices'")
@SuppressWarnings("NullAway.Init") // Picocli sets the fields.
final class ServeCommand extends StoreCommand {
  @Option(
      names = "--table",
      required = true,
      paramLabel = "NAME",
      description = "A table to offer. May be repeated.")
  List<String> tables;

  @Option(names = "--write", description = "Let the other side change them.")
  boolean write;

  @Mixin Writing writing;

  @Override
  boolean printsJson() {
    return false;
  }

  @Override
  Exit run() {
    boolean unused;
    try (Store store = write ? write(writing, path, true) : read(path)) {
      SyncServer server = SyncServer.of(store);
      for (String table : tables) {
        server = write ? server.readWrite(table) : server.readOnly(table);
      }
      server.serve(terminal.in, terminal.out);
      try (Snapshot snapshot = store.snapshot()) {
        unused = snapshot.tables().isEmpty();
      }
    }
    if (unused) {
      deleteEmptyNewStores(); // The other side may have refused, and then ends in good order.
    }
    return Exit.DONE;
  }
}
