package dev.troth.benchmarks;

import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.List;
import org.lmdbjava.Cursor;
import org.lmdbjava.Dbi;
import org.lmdbjava.DbiFlags;
import org.lmdbjava.Env;
import org.lmdbjava.EnvFlags;
import org.lmdbjava.Txn;

/** LMDB, opened for soft commits. The system's cache is its own. */
final class LmdbSubject implements Subject {
  private final Env<ByteBuffer> environment;
  private final Dbi<ByteBuffer> records;

  LmdbSubject(Path directory) {
    environment =
        Env.create()
            .setMapSize(8L << 30)
            .open(directory.toFile(), EnvFlags.MDB_NOSYNC, EnvFlags.MDB_NOTLS);
    records = environment.openDbi("records", DbiFlags.MDB_CREATE);
  }

  @Override
  public Client client() {
    ByteBuffer keyBuffer = ByteBuffer.allocateDirect(16);
    ByteBuffer valueBuffer = ByteBuffer.allocateDirect(100);
    return new Client() {
      @Override
      public void commit(List<byte[]> keys, boolean forced) {
        try (Txn<ByteBuffer> tx = environment.txnWrite()) {
          keys.forEach(
              key ->
                  records.put(tx, keyBuffer.put(0, key), valueBuffer.put(0, Records.value(key))));
          tx.commit();
        }
      }

      @Override
      public void get(List<byte[]> keys) {
        try (Txn<ByteBuffer> tx = environment.txnRead()) {
          keys.forEach(key -> Records.verify(key, copy(records.get(tx, keyBuffer.put(0, key)))));
        }
      }

      @Override
      public long scan() {
        long count = 0;
        try (Txn<ByteBuffer> tx = environment.txnRead();
            Cursor<ByteBuffer> cursor = records.openCursor(tx)) {
          for (; cursor.next(); count++) {
            Records.verify(copy(cursor.key()), copy(cursor.val()));
          }
        }
        return count;
      }
    };
  }

  private static byte[] copy(ByteBuffer mapped) {
    byte[] bytes = new byte[mapped.remaining()];
    mapped.get(0, bytes);
    return bytes;
  }

  @Override
  public void close() {
    environment.close();
  }
}
