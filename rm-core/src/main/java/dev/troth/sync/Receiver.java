package dev.troth.sync;

import dev.troth.Store;
import dev.troth.Table;
import dev.troth.TableDefinition;
import dev.troth.TableSpec;
import dev.troth.Transaction;
import dev.troth.internal.table.Content;
import dev.troth.internal.table.RecordHash;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Changes records in ordinary transactions, a bounded batch at a time, and each only if it still is
 * as it was compared. No lock is held while a short value crosses the link.
 */
final class Receiver {
  private static final int BATCH_RECORDS = 1000;
  private static final int BATCH_BYTES = 1 << 20;

  /**
   * A change that waits for its batch.
   *
   * @param expected the record's hash when it was compared, or null if there was none
   * @param value null to remove it
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared or changed.
  private record Pending(byte[] key, byte @Nullable [] expected, byte @Nullable [] value) {}

  private final Store store;
  private final TableSpec<byte[], byte[]> spec;
  private final BiConsumer<byte[], Boolean> outcomes;
  private final List<Pending> batch = new ArrayList<>();
  private long batchBytes;

  /** Tells {@code outcomes} of each key, in order and after its commit, whether it was changed. */
  Receiver(Store store, TableDefinition table, BiConsumer<byte[], Boolean> outcomes) {
    this.store = store;
    this.spec = TableSpec.raw(table);
    this.outcomes = outcomes;
  }

  /** Sets a value, or removes it if it is null. */
  void set(byte[] key, byte @Nullable [] expected, byte @Nullable [] value) {
    batch.add(new Pending(key, expected, value));
    batchBytes += key.length + (value == null ? 0 : value.length);
    if (batch.size() >= BATCH_RECORDS || batchBytes >= BATCH_BYTES) {
      flush();
    }
  }

  /**
   * Sets the value that comes next on the link. A long one is a batch of its own, and is streamed.
   */
  void receive(Wire wire, byte[] key, byte @Nullable [] expected, byte[] hash) {
    long length = readLength(wire);
    if (length <= BATCH_BYTES) {
      set(key, expected, readValue(wire, key, (int) length, hash));
      return;
    }
    flush();
    boolean unchanged;
    try (Transaction tx = store.begin()) {
      Table<byte[], byte[]> table = tx.table(spec);
      unchanged = isAsCompared(table, key, expected);
      if (unchanged) {
        MessageDigest actual = RecordHash.begin(key);
        put(table, key, out -> wire.read(length, out.andThen(actual::update)));
        verify(wire, Protocol.shorten(actual.digest()), hash);
        tx.commit();
      }
    }
    if (!unchanged) {
      wire.read(length, part -> {});
    }
    outcomes.accept(key, unchanged);
  }

  void flush() {
    if (batch.isEmpty()) {
      return;
    }
    List<Boolean> changed = store.call(tx -> apply(tx.table(spec)));
    for (int i = 0; i < batch.size(); i++) {
      outcomes.accept(batch.get(i).key, changed.get(i));
    }
    batch.clear();
    batchBytes = 0;
  }

  static long readLength(Wire wire) {
    return wire.readNumber(Long.MAX_VALUE - Content.CHUNK, "a value's length");
  }

  static byte[] readValue(Wire wire, byte[] key, int length, byte[] hash) {
    byte[] value = wire.read(length);
    verify(wire, Protocol.hash(key, value), hash);
    return value;
  }

  /** Puts the parts that {@code source} gives. If that throws, the caller must roll back. */
  static void put(Table<byte[], byte[]> table, byte[] key, Consumer<Consumer<byte[]>> source) {
    try (OutputStream out = table.openOutput(key)) {
      source.accept(
          part -> {
            try {
              out.write(part);
            } catch (IOException e) {
              throw impossible(e);
            }
          });
    } catch (IOException e) {
      throw impossible(e);
    }
  }

  private List<Boolean> apply(Table<byte[], byte[]> table) {
    List<Boolean> changed = new ArrayList<>();
    for (Pending change : batch) {
      boolean unchanged = isAsCompared(table, change.key, change.expected);
      byte[] value = change.value;
      if (unchanged && value == null) {
        table.remove(change.key);
      } else if (unchanged && value != null) {
        table.put(change.key, value);
      }
      changed.add(unchanged);
    }
    return changed;
  }

  private static boolean isAsCompared(
      Table<byte[], byte[]> table, byte[] key, byte @Nullable [] expected) {
    try (InputStream value = table.openInput(key)) {
      if (value == null || expected == null) {
        return value == null && expected == null;
      }
      MessageDigest hash = RecordHash.begin(key);
      value.transferTo(new DigestOutputStream(OutputStream.nullOutputStream(), hash));
      return Arrays.equals(Protocol.shorten(hash.digest()), expected);
    } catch (IOException e) {
      throw impossible(e);
    }
  }

  private static void verify(Wire wire, byte[] actual, byte[] announced) {
    if (!Arrays.equals(actual, announced)) {
      throw wire.nonsense("a value that does not have the hash that it announced");
    }
  }

  private static AssertionError impossible(IOException cause) {
    return new AssertionError("The store's streams throw no IOException", cause);
  }
}
