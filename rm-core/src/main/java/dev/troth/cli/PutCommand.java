package dev.troth.cli;

import dev.troth.Codec;
import dev.troth.Store;
import dev.troth.StoreNotFoundException;
import dev.troth.TableDefinition;
import dev.troth.TableSpec;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "put",
    description = "Set a key's value. Creates the table, and the store, if need be.",
    footer = "  troth put store --table accounts --value-codec long rent 100")
@SuppressWarnings("NullAway.Init") // Picocli sets the fields.
final class PutCommand extends StoreCommand {
  @Parameters(
      index = "1",
      paramLabel = "KEY",
      description =
          "The key. A tuple is its fields with commas between, in double quotes if they have one.")
  String key;

  @Parameters(index = "2", paramLabel = "VALUE", description = "The value.")
  String value;

  @Mixin TableChoice choice;

  @Option(
      names = "--key-codec",
      paramLabel = "CODEC",
      description = "For a new table: string, which is the default, bytes, int, long or uuid.")
  @Nullable String keyCodec;

  @Option(names = "--value-codec", paramLabel = "CODEC", description = "The same for its values.")
  @Nullable String valueCodec;

  @Mixin Writing writing;

  @Override
  Exit run() {
    TableDefinition table;
    try (Store store = read(path)) {
      table = choose(store);
    } catch (StoreNotFoundException e) {
      if (choice.name == null) {
        throw new Failure(Exit.NO_STORE, e.getMessage() + ", or create it by giving --table");
      }
      table = newTable(choice.name);
      // A mistake in the arguments must not leave a new store behind.
      try (Store trial = Store.inMemory()) {
        put(trial, table);
      }
    }
    try (Store store = write(writing, path, true)) {
      put(store, table);
    }
    return report("Done.", "changed", true);
  }

  private void put(Store store, TableDefinition table) {
    store.run(
        tx ->
            tx.table(TableSpec.raw(table))
                .put(choice.keys(table).parse(key), choice.values(table).parse(value)));
  }

  private TableDefinition choose(Store store) {
    String name = choice.name;
    TableDefinition table =
        name == null
            ? choice.in(store)
            : TableChoice.find(store, name).orElseGet(() -> newTable(name));
    if ((keyCodec != null && !keyCodec.equals(table.keyCodec()))
        || (valueCodec != null && !valueCodec.equals(table.valueCodec()))) {
      throw new Failure(
          Exit.USAGE, "The table " + table + " exists, and its codecs cannot be changed");
    }
    return table;
  }

  private TableDefinition newTable(String name) {
    return TableSpec.tree(name, codec(keyCodec), codec(valueCodec)).definition();
  }

  private static Codec<?> codec(@Nullable String name) {
    return name == null
        ? Codec.STRING
        : Codec.builtIn(name)
            .orElseThrow(
                () -> new Failure(Exit.USAGE, "There is no built-in codec \"" + name + '"'));
  }
}
