package dev.troth.internal.table;

import dev.troth.internal.table.kind.LinearHash;
import dev.troth.internal.table.kind.NumberedRecords;
import dev.troth.internal.table.kind.Tree;
import dev.troth.spi.AccessMethod;
import java.util.List;
import java.util.UUID;

/** The kinds of table that every store has. */
public final class Kinds {
  public static final String TREE = Tree.KIND.name();
  public static final String TREE_WITH_DIGESTS = Tree.WITH_DIGESTS.name();
  public static final String HASH = LinearHash.NAME;
  public static final String RECORDS = NumberedRecords.KIND.name();

  private static final List<String> NAMES =
      builtIn(new UUID(0, 0)).stream().map(AccessMethod::name).toList();

  private Kinds() {}

  /** A store's id is random, and the same in every replay, so it also seeds the hash function. */
  public static List<AccessMethod> builtIn(UUID store) {
    long seed = store.getMostSignificantBits() ^ store.getLeastSignificantBits();
    return List.of(Tree.KIND, Tree.WITH_DIGESTS, new LinearHash(seed), NumberedRecords.KIND);
  }

  public static boolean isBuiltIn(String name) {
    return NAMES.contains(name);
  }
}
