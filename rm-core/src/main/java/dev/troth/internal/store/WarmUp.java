package dev.troth.internal.store;

import dev.troth.Codec;
import dev.troth.Store;
import dev.troth.StoreOptions;
import dev.troth.Table;
import dev.troth.TableSpec;
import dev.troth.Transaction;
import dev.troth.internal.io.MemoryDisk;

/**
 * Runs the usual paths of a commit once, on a store in memory. The JVM links a lambda at its first
 * use, and one whose linking meets a full heap can fail from then on, in recovery too.
 */
final class WarmUp {
  private static volatile boolean done;

  private WarmUp() {}

  static void ensure() {
    if (done) {
      return;
    }
    TableSpec<Integer, byte[]> table = TableSpec.tree("warm-up", Codec.INT, Codec.BYTES);
    Engine engine = Engine.open(new MemoryDisk(), StoreOptions.defaults());
    try (Store store = engine.newHandle(engine::close)) {
      store.run(tx -> write(tx.table(table)));
      engine.checkpoint();
      Transaction prepared = store.begin();
      write(prepared.table(table));
      prepared.prepare("warm-up", new byte[0]).commit();
    }
    done = true;
  }

  /** Splits a leaf, stores a large value and removes a record. */
  private static void write(Table<Integer, byte[]> table) {
    for (int key = 0; key < 5; key++) {
      table.put(key, new byte[key * 1200]);
    }
    table.put(5, new byte[3000]);
    table.remove(0);
  }
}
