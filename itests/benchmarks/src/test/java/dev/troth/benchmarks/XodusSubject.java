package dev.troth.benchmarks;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import jetbrains.exodus.ArrayByteIterable;
import jetbrains.exodus.ByteIterable;
import jetbrains.exodus.env.Cursor;
import jetbrains.exodus.env.Environment;
import jetbrains.exodus.env.EnvironmentConfig;
import jetbrains.exodus.env.Environments;
import jetbrains.exodus.env.Store;
import jetbrains.exodus.env.StoreConfig;

/** Xodus, as a peer for reads. */
final class XodusSubject implements Subject, Subject.Client {
  private final Environment environment;
  private final Store records;

  XodusSubject(Path directory) {
    environment =
        Environments.newInstance(
            directory.toFile(),
            new EnvironmentConfig()
                .setMemoryUsage(Records.CACHE_BYTES)
                .setGcEnabled(false)
                .setManagementEnabled(false));
    records =
        environment.computeInTransaction(
            tx -> environment.openStore("records", StoreConfig.WITHOUT_DUPLICATES, tx));
  }

  @Override
  public Client client() {
    return this;
  }

  @Override
  public void commit(List<byte[]> keys, boolean forced) {
    environment.executeInTransaction(
        tx ->
            keys.forEach(
                key ->
                    records.put(
                        tx,
                        new ArrayByteIterable(key),
                        new ArrayByteIterable(Records.value(key)))));
  }

  @Override
  public void get(List<byte[]> keys) {
    environment.executeInReadonlyTransaction(
        tx ->
            keys.forEach(
                key -> Records.verify(key, copy(records.get(tx, new ArrayByteIterable(key))))));
  }

  @Override
  public long scan() {
    return environment.computeInReadonlyTransaction(
        tx -> {
          long count = 0;
          try (Cursor cursor = records.openCursor(tx)) {
            for (; cursor.getNext(); count++) {
              Records.verify(copy(cursor.getKey()), copy(cursor.getValue()));
            }
          }
          return count;
        });
  }

  private static byte[] copy(ByteIterable bytes) {
    return Arrays.copyOf(bytes.getBytesUnsafe(), bytes.getLength());
  }

  @Override
  public void close() {
    environment.close();
  }
}
