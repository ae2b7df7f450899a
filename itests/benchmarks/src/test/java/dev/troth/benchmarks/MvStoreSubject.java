package dev.troth.benchmarks;

import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.h2.mvstore.MVStore;
import org.h2.mvstore.WriteBuffer;
import org.h2.mvstore.tx.Transaction;
import org.h2.mvstore.tx.TransactionMap;
import org.h2.mvstore.tx.TransactionStore;
import org.h2.mvstore.type.BasicDataType;

/** H2's TransactionStore. Its commits reach the file only later, so it is a peer for reads. */
final class MvStoreSubject implements Subject, Subject.Client {
  private final MVStore store;
  private final TransactionStore transactions;

  /** Its own type for arrays cannot be compared, and its general one is slower. */
  private static final class Bytes extends BasicDataType<byte[]> {
    static final Bytes TYPE = new Bytes();

    @Override
    public int compare(byte[] first, byte[] second) {
      return Arrays.compareUnsigned(first, second);
    }

    @Override
    public int getMemory(byte[] bytes) {
      return 16 + bytes.length;
    }

    @Override
    public void write(WriteBuffer out, byte[] bytes) {
      out.put((byte) bytes.length).put(bytes);
    }

    @Override
    public byte[] read(ByteBuffer in) {
      byte[] bytes = new byte[in.get()];
      in.get(bytes);
      return bytes;
    }

    @Override
    public byte[][] createStorage(int size) {
      return new byte[size][];
    }
  }

  MvStoreSubject(Path directory) {
    store =
        new MVStore.Builder()
            .fileName(directory.resolve("store").toString())
            .cacheSize((int) (Records.CACHE_BYTES >> 20))
            .open();
    transactions = new TransactionStore(store);
    transactions.init();
  }

  @Override
  public Client client() {
    return this;
  }

  @Override
  public void commit(List<byte[]> keys, boolean forced) {
    inTransaction(map -> keys.forEach(key -> map.put(key, Records.value(key))));
  }

  /** It hands out the arrays that it caches, so they are copied here. */
  @Override
  public void get(List<byte[]> keys) {
    inTransaction(map -> keys.forEach(key -> Records.verify(key, map.get(key).clone())));
  }

  @Override
  public long scan() {
    long[] count = {0};
    inTransaction(
        map ->
            map.entryIterator(null, null)
                .forEachRemaining(
                    record -> {
                      Records.verify(record.getKey().clone(), record.getValue().clone());
                      count[0]++;
                    }));
    return count[0];
  }

  private void inTransaction(Consumer<TransactionMap<byte[], byte[]>> work) {
    Transaction tx = transactions.begin();
    work.accept(tx.openMap("records", Bytes.TYPE, Bytes.TYPE));
    tx.commit();
  }

  @Override
  public void close() {
    store.close();
  }
}
