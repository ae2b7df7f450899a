package dev.troth.benchmarks;

import dev.troth.Codec;
import dev.troth.Cursor;
import dev.troth.DeadlockException;
import dev.troth.Durability;
import dev.troth.ReadableTable;
import dev.troth.Snapshot;
import dev.troth.Store;
import dev.troth.StoreOptions;
import dev.troth.Table;
import dev.troth.TableSpec;
import dev.troth.Transaction;
import dev.troth.xa.XaSession;
import dev.troth.xa.XaStore;
import java.nio.file.Path;
import java.util.List;
import javax.transaction.xa.XAException;
import javax.transaction.xa.XAResource;
import javax.transaction.xa.Xid;

/** Default options but for the cache. Two-phase commit goes through the XAResource. */
final class TrothSubject implements Subject {
  static final TableSpec<byte[], byte[]> RECORDS =
      TableSpec.tree("records", Codec.BYTES, Codec.BYTES);

  private static final TableSpec<byte[], byte[]> ACCOUNTS =
      TableSpec.tree("accounts", Codec.BYTES, Codec.BYTES);

  final Store store;

  TrothSubject(Path directory) {
    this(directory, StoreOptions.builder().cacheBytes(Records.CACHE_BYTES).build());
  }

  TrothSubject(Path directory, StoreOptions options) {
    store = Store.open(directory, options);
  }

  @Override
  public Client client() {
    XaSession session = XaStore.of(store).session();
    XAResource resource = session.xaResource();
    return new Client() {
      @Override
      public void commit(List<byte[]> keys, boolean forced) {
        try (Transaction tx = store.begin()) {
          Table<byte[], byte[]> table = tx.table(RECORDS);
          keys.forEach(key -> table.put(key, Records.value(key)));
          tx.commit(forced ? Durability.FORCED : Durability.SOFT);
        }
      }

      @Override
      public void twoPhase(byte[] key) throws XAException {
        Xid xid = Xids.start(resource);
        session.table(RECORDS).put(key, Records.value(key));
        Xids.complete(resource, xid);
      }

      @Override
      public boolean transfer(byte[] from, byte[] to) throws XAException {
        Xid xid = Xids.start(resource);
        try {
          Table<byte[], byte[]> accounts = session.table(ACCOUNTS);
          accounts.put(from, Subject.add(accounts.getForUpdate(from), -1));
          accounts.put(to, Subject.add(accounts.getForUpdate(to), 1));
        } catch (DeadlockException e) {
          resource.rollback(xid);
          return false;
        }
        Xids.complete(resource, xid);
        return true;
      }

      @Override
      public void get(List<byte[]> keys) {
        try (Snapshot snapshot = store.snapshot()) {
          ReadableTable<byte[], byte[]> table = snapshot.table(RECORDS);
          keys.forEach(key -> Records.verify(key, table.get(key)));
        }
      }

      @Override
      public long scan() {
        long count = 0;
        try (Snapshot snapshot = store.snapshot();
            Cursor<byte[], byte[]> cursor = snapshot.table(RECORDS).scan()) {
          for (; cursor.next(); count++) {
            Records.verify(cursor.key(), cursor.value());
          }
        }
        return count;
      }

      @Override
      public long balance(byte[] account) {
        return Subject.decode(session.table(ACCOUNTS).get(account));
      }
    };
  }

  @Override
  public void close() {
    store.close();
  }
}
