package dev.troth.internal.txn;

import dev.troth.TableDefinition;
import java.util.Arrays;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** What one transaction has done to one table. Clearing is dropping and defining again. */
final class TableWrites {
  /** The value of a removed key. Compared by identity. */
  static final byte[] REMOVED = new byte[0];

  /** Whether the table as it was before these writes is gone. */
  final boolean dropsOld;

  /** What the table is afterwards, or null if it does not exist. */
  final @Nullable TableDefinition definition;

  final NavigableMap<byte[], byte[]> entries = new TreeMap<>(Arrays::compareUnsigned);

  TableWrites(boolean dropsOld, @Nullable TableDefinition definition) {
    this.dropsOld = dropsOld;
    this.definition = definition;
  }
}
