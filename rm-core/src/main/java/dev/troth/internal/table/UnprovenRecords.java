package dev.troth.internal.table;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.troth.TableDefinition;
import dev.troth.internal.table.OrphanPages.Claim;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Copies records that suit a damaged table, but may be a dropped one's, to trees of their own. A
 * key that comes again goes to a further tree, since either value may be the right one.
 */
final class UnprovenRecords {
  /** A longer name is cut, to leave room for the ending. */
  private static final int MAX_NAME_BYTES = 230;

  private final TableDefinition original;
  private final Set<String> takenNames;
  private final List<TableDefinition> trees = new ArrayList<>();

  /** Adds the names that it uses to {@code takenNames}. */
  UnprovenRecords(TableDefinition original, Set<String> takenNames) {
    this.original = original;
    this.takenNames = takenNames;
  }

  void copy(Claim claim, TableWriter writer) {
    for (int id : claim.pages.stream().toArray()) {
      for (Map.Entry<byte[], byte[]> record : claim.recordsIn(id)) {
        claim.scan.read(
            record.getKey(), record.getValue(), (key, value) -> put(writer, key, value));
      }
    }
  }

  void report(Consumer<String> losses) {
    for (TableDefinition tree : trees) {
      losses.accept(
          "Inspect %s: its records may belong to %s, or to a table that was dropped"
              .formatted(TableLabel.of(tree), TableLabel.of(original)));
    }
  }

  private void put(TableWriter writer, byte[] key, Content value) {
    for (int i = 0; ; i++) {
      if (i == trees.size()) {
        trees.add(
            new TableDefinition(freeName(), "tree", original.keyCodec(), original.valueCodec()));
      }
      TableEditor tree = writer.open(trees.get(i));
      if (tree.reader().cell(key) == null) {
        tree.put(key, value);
        return;
      }
    }
  }

  private String freeName() {
    String stem = original.name();
    while (stem.getBytes(UTF_8).length > MAX_NAME_BYTES) {
      stem = stem.substring(0, stem.offsetByCodePoints(stem.length(), -1));
    }
    String name = stem + ".unproven";
    for (int number = 2; !takenNames.add(name); number++) {
      name = stem + ".unproven" + number;
    }
    return name;
  }
}
