package dev.troth.examples;

import dev.troth.Codec;
import dev.troth.Cursor;
import dev.troth.Range;
import dev.troth.Snapshot;
import dev.troth.Store;
import dev.troth.StoreOptions;
import dev.troth.TableSpec;
import dev.troth.Transaction;
import java.nio.file.Path;
import java.time.Duration;

/** The store on its own, with no coordinator. The argument is a directory to keep it in. */
public final class Tour {
  private static final TableSpec<String, Long> ACCOUNTS =
      TableSpec.tree("accounts", Codec.STRING, Codec.LONG);

  private Tour() {}

  public static void main(String[] args) {
    Path directory = Path.of(args[0]);
    StoreOptions options =
        StoreOptions.builder().cacheBytes(256L << 20).lockTimeout(Duration.ofSeconds(2)).build();

    try (Store store = Store.open(directory, options)) {
      store.run(tx -> tx.table(ACCOUNTS).put("tax", 5L));

      try (Transaction tx = store.begin()) {
        tx.table(ACCOUNTS).put("rent", 100L);
        try (Transaction child = tx.begin()) {
          child.table(ACCOUNTS).remove("rent");
          child.rollback();
        }
        tx.prepare("order-17", new byte[0]);
      }
    }

    try (Store store = Store.open(directory, options)) {
      store.prepared("order-17").orElseThrow().commit();

      try (Snapshot snapshot = store.snapshot();
          Cursor<String, Long> cursor = snapshot.table(ACCOUNTS).scan(Range.atLeast("r"))) {
        while (cursor.next()) {
          System.out.println(cursor.key() + " = " + cursor.value());
        }
      }
    }
  }
}
