package dev.troth.internal.txn;

import dev.troth.InvalidStateException;
import dev.troth.internal.table.TableSnapshot;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Set;

/** What a transaction's cursors and streams have open. Guarded by the family's mutex. */
final class Loans {
  private final Set<TableSnapshot> snapshots = Collections.newSetFromMap(new IdentityHashMap<>(4));
  private int outputs;

  void add(TableSnapshot snapshot) {
    snapshots.add(snapshot);
  }

  void close(TableSnapshot snapshot) {
    snapshot.close();
    snapshots.remove(snapshot);
  }

  void closeAll() {
    snapshots.forEach(TableSnapshot::close);
    snapshots.clear();
  }

  void countOutputs(int delta) {
    outputs += delta;
  }

  /** To go on would commit the transaction without a value that its user has begun to write. */
  void requireNoOutputs() {
    if (outputs > 0) {
      throw new InvalidStateException(
          "A stream from openOutput is still open; close it before the transaction commits");
    }
  }
}
