package dev.troth.testing;

import dev.troth.Codec;
import dev.troth.Cursor;
import dev.troth.PreparedTransaction;
import dev.troth.Snapshot;
import dev.troth.Store;
import dev.troth.TableSpec;
import dev.troth.Transaction;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.SplittableRandom;

/** The tables that tests use, and short ways to read and write them. */
public final class Tables {
  public static final TableSpec<String, Long> ACCOUNTS =
      TableSpec.tree("accounts", Codec.STRING, Codec.LONG);
  public static final TableSpec<Integer, byte[]> BLOBS =
      TableSpec.tree("blobs", Codec.INT, Codec.BYTES);

  private Tables() {}

  public static void put(Store store, String account, long balance) {
    store.run(tx -> tx.table(ACCOUNTS).put(account, balance));
  }

  /** Returns the committed accounts, past any lock. */
  public static Map<String, Long> accounts(Store store) {
    try (Snapshot snapshot = store.snapshot()) {
      return drain(snapshot.table(ACCOUNTS).scan());
    }
  }

  public static <K, V> Map<K, V> drain(Cursor<K, V> cursor) {
    Map<K, V> records = new LinkedHashMap<>();
    try (cursor) {
      while (cursor.next()) {
        if (records.put(cursor.key(), cursor.value()) != null) {
          throw new AssertionError("A second visit to " + cursor.key());
        }
      }
    }
    return records;
  }

  public static PreparedTransaction prepare(Store store, String id, String account, long balance) {
    Transaction tx = store.begin();
    tx.table(ACCOUNTS).put(account, balance);
    return tx.prepare(id, new byte[0]);
  }

  public static byte[] noise(long seed, int length) {
    byte[] bytes = new byte[length];
    new SplittableRandom(seed).nextBytes(bytes);
    return bytes;
  }
}
