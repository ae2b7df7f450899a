package dev.troth.cli;

import dev.troth.Snapshot;
import dev.troth.Store;
import dev.troth.TableDefinition;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say which table is meant, and how its records are shown. */
final class TableChoice {
  @Option(
      names = "--table",
      paramLabel = "NAME",
      description = "The table. Needed unless the store has only one.")
  @Nullable String name;

  @Option(
      names = "--hex",
      description = "Read and show keys and values in hex, whatever their codecs.")
  boolean hex;

  static Optional<TableDefinition> find(Store store, String name) {
    try (Snapshot snapshot = store.snapshot()) {
      return snapshot.tables().stream().filter(table -> table.name().equals(name)).findAny();
    }
  }

  static TableDefinition require(Store store, @Nullable String name) {
    try (Snapshot snapshot = store.snapshot()) {
      List<TableDefinition> all = snapshot.tables();
      List<TableDefinition> chosen =
          all.stream().filter(table -> name == null || table.name().equals(name)).toList();
      if (chosen.size() != 1) {
        throw new Failure(
            Exit.USAGE,
            (name == null ? "Choose a table with --table" : "There is no table \"" + name + '"')
                + ". The store has "
                + all.stream().map(TableDefinition::name).limit(20).toList());
      }
      return chosen.get(0);
    }
  }

  TableDefinition in(Store store) {
    return require(store, name);
  }

  Display keys(TableDefinition table) {
    return new Display(table.keyCodec(), hex);
  }

  Display values(TableDefinition table) {
    return new Display(table.valueCodec(), hex);
  }
}
