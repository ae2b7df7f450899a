package dev.troth.cli;

import dev.troth.Snapshot;
import dev.troth.Store;
import dev.troth.cli.dump.DumpWriter;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "dump",
    description = "Write the store, or one table, in db_dump's hex form.",
    footer = {
      "  troth dump store > store.dump",
      "  troth dump store --table accounts --lmdb | mdb_load -n accounts.mdb"
    })
final class DumpCommand extends StoreCommand {
  @Option(
      names = "--table",
      paramLabel = "NAME",
      description = "Only this table, without its name, kind and codecs.")
  @Nullable String table;

  @Option(names = "--lmdb", description = "Write for mdb_load, in a form that db_load refuses.")
  boolean lmdb;

  @Override
  boolean printsJson() {
    return false;
  }

  @Override
  Exit run() throws IOException {
    if (json) {
      throw new Failure(Exit.USAGE, "A dump has no JSON form. Use scan --json");
    }
    try (Store store = read(path);
        Snapshot snapshot = store.snapshot()) {
      // LMDB's pages may be half empty, and it keeps old ones while it loads.
      DumpWriter writer =
          new DumpWriter(
              terminal.out, lmdb ? (64L << 20) + 8 * store.management().getUsedBytes() : 0);
      if (table == null) {
        writer.writeAll(snapshot);
      } else {
        writer.writeOne(snapshot, TableChoice.require(store, table));
      }
    }
    return Exit.DONE;
  }
}
