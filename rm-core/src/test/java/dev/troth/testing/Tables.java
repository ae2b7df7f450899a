package dev.troth.testing;

import dev.troth.Codec;
import dev.troth.Cursor;
import dev.troth.PreparedTransaction;
import dev.troth.RangeDigest;
import dev.troth.Snapshot;
import dev.troth.Store;
import dev.troth.TableSpec;
import dev.troth.Transaction;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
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

  /** Counts the blobs from 0 up that each have 1,000 bytes of their own noise. */
  public static int countNoise(Store store) {
    int right = 0;
    try (Snapshot snapshot = store.snapshot();
        Cursor<Integer, byte[]> cursor = snapshot.table(BLOBS).scan()) {
      while (cursor.next()
          && cursor.key() == right
          && Arrays.equals(cursor.value(), noise(right, 1000))) {
        right++;
      }
    }
    return right;
  }

  /** Computes a digest as the manual defines it. */
  public static <K, V> RangeDigest digest(TableSpec<K, V> spec, Map<K, V> records) {
    BigInteger sum = BigInteger.ZERO;
    for (Map.Entry<K, V> record : records.entrySet()) {
      byte[] key = spec.keys().encode(record.getKey());
      byte[] value = spec.values().encode(record.getValue());
      byte[] all =
          ByteBuffer.allocate(4 + key.length + value.length)
              .putInt(key.length)
              .put(key)
              .put(value)
              .array();
      try {
        sum = sum.add(new BigInteger(1, MessageDigest.getInstance("SHA-256").digest(all)));
      } catch (NoSuchAlgorithmException e) {
        throw new AssertionError(e);
      }
    }
    return new RangeDigest(records.size(), sum.mod(BigInteger.ONE.shiftLeft(256)));
  }
}
