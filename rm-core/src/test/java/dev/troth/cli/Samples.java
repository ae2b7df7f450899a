package dev.troth.cli;

import static dev.troth.testing.Tables.drain;
import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.Snapshot;
import dev.troth.Store;
import dev.troth.StoreOptions;
import dev.troth.TableDefinition;
import dev.troth.TableSpec;
import dev.troth.cli.dump.BadDumpException;
import dev.troth.cli.dump.Loader;
import dev.troth.internal.io.MemoryDisk;
import dev.troth.internal.store.Engine;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The real tools' dumps, and what they truly hold. */
final class Samples {
  static final Path ROOT = Path.of("src/test/resources/dumps");

  private Samples() {}

  /** Lists the dumps of one table that can be loaded. */
  static List<Path> loadable() throws IOException {
    try (Stream<Path> files = Files.walk(ROOT)) {
      return files
          .filter(
              file ->
                  file.toString().endsWith(".dump")
                      && !file.toString()
                          .matches(".*(dups.*|-all.*|nokeys.*|awkward.lmdb.print.dump)"))
          .sorted()
          .toList();
    }
  }

  static Map<String, String> expected(Path directory) throws IOException {
    return Files.readAllLines(directory.resolve("expected.tsv")).stream()
        .map(line -> line.split("\t", -1))
        .collect(Collectors.toMap(cells -> cells[0], cells -> cells[1]));
  }

  /** Returns each table's records in hex. */
  static Map<String, Map<String, String>> contents(Store store) {
    Map<String, Map<String, String>> tables = new TreeMap<>();
    try (Snapshot snapshot = store.snapshot()) {
      for (TableDefinition table : snapshot.tables()) {
        Map<String, String> records = tables.computeIfAbsent(table.name(), name -> new TreeMap<>());
        drain(snapshot.table(TableSpec.raw(table)).scan())
            .forEach(
                (key, value) ->
                    records.put(HexFormat.of().formatHex(key), HexFormat.of().formatHex(value)));
      }
    }
    return tables;
  }

  /** Loads a dump into a store in memory. If that throws, the store must have stayed empty. */
  static Map<String, Map<String, String>> load(byte[] dump) throws IOException {
    Engine engine = Engine.open(new MemoryDisk(), StoreOptions.defaults());
    try (Store store = engine.newHandle(engine::abandon)) {
      try {
        new Loader(() -> new ByteArrayInputStream(dump), null, done -> {})
            .loadInto(() -> engine.newHandle(() -> {}));
      } catch (BadDumpException e) {
        assertThat(contents(store)).isEmpty();
        throw e;
      }
      return contents(store);
    }
  }
}
