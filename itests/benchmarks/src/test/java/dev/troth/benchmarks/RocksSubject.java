package dev.troth.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.BloomFilter;
import org.rocksdb.ColumnFamilyDescriptor;
import org.rocksdb.ColumnFamilyHandle;
import org.rocksdb.CompressionType;
import org.rocksdb.LRUCache;
import org.rocksdb.Options;
import org.rocksdb.ReadOptions;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksIterator;
import org.rocksdb.Transaction;
import org.rocksdb.TransactionDB;
import org.rocksdb.TransactionDBOptions;
import org.rocksdb.TransactionOptions;
import org.rocksdb.WriteOptions;

/** A TransactionDB with its own prepare, Bloom filters, and no compression of the random bytes. */
final class RocksSubject implements Subject, Subject.Client {
  static {
    RocksDB.loadLibrary();
  }

  private final WriteOptions forcing = new WriteOptions().setSync(true);
  private final WriteOptions soft = new WriteOptions();
  private final ReadOptions newest = new ReadOptions();
  private final TransactionOptions detecting = new TransactionOptions().setDeadlockDetect(true);
  private final Options options =
      new Options()
          .setCreateIfMissing(true)
          .setAllow2pc(true)
          .setCompressionType(CompressionType.NO_COMPRESSION)
          .setTableFormatConfig(
              new BlockBasedTableConfig()
                  .setBlockCache(new LRUCache(Records.CACHE_BYTES))
                  .setFilterPolicy(new BloomFilter()));
  private final TransactionDB db;
  private final ColumnFamilyHandle accounts;
  private final AtomicLong names = new AtomicLong();

  RocksSubject(Path directory) throws RocksDBException {
    db = TransactionDB.open(options, new TransactionDBOptions(), directory.toString());
    accounts = db.createColumnFamily(new ColumnFamilyDescriptor("accounts".getBytes(UTF_8)));
  }

  @Override
  public Client client() {
    return this;
  }

  @Override
  public void commit(List<byte[]> keys, boolean forced) throws RocksDBException {
    try (Transaction tx = db.beginTransaction(forced ? forcing : soft)) {
      for (byte[] key : keys) {
        tx.put(key, Records.value(key));
      }
      tx.commit();
    }
  }

  @Override
  public void twoPhase(byte[] key) throws RocksDBException {
    try (Transaction tx = db.beginTransaction(forcing)) {
      tx.put(key, Records.value(key));
      complete(tx);
    }
  }

  @Override
  public boolean transfer(byte[] from, byte[] to) throws RocksDBException {
    try (Transaction tx = db.beginTransaction(forcing, detecting)) {
      try {
        tx.put(accounts, from, Subject.add(tx.getForUpdate(newest, accounts, from, true), -1));
        tx.put(accounts, to, Subject.add(tx.getForUpdate(newest, accounts, to, true), 1));
      } catch (RocksDBException conflict) {
        tx.rollback();
        return false;
      }
      complete(tx);
      return true;
    }
  }

  private void complete(Transaction tx) throws RocksDBException {
    tx.setName("branch" + names.incrementAndGet());
    tx.prepare();
    tx.commit();
  }

  @Override
  public void get(List<byte[]> keys) throws RocksDBException {
    for (byte[] key : keys) {
      Records.verify(key, db.get(key));
    }
  }

  @Override
  public long scan() {
    long count = 0;
    try (RocksIterator cursor = db.newIterator()) {
      for (cursor.seekToFirst(); cursor.isValid(); cursor.next(), count++) {
        Records.verify(cursor.key(), cursor.value());
      }
    }
    return count;
  }

  @Override
  public long balance(byte[] account) throws RocksDBException {
    return Subject.decode(db.get(accounts, account));
  }

  @Override
  public void close() {
    accounts.close();
    db.close();
  }
}
