package dev.troth.benchmarks;

import com.sleepycat.je.Cursor;
import com.sleepycat.je.CursorConfig;
import com.sleepycat.je.Database;
import com.sleepycat.je.DatabaseConfig;
import com.sleepycat.je.DatabaseEntry;
import com.sleepycat.je.Durability;
import com.sleepycat.je.EnvironmentConfig;
import com.sleepycat.je.LockConflictException;
import com.sleepycat.je.LockMode;
import com.sleepycat.je.OperationStatus;
import com.sleepycat.je.Transaction;
import com.sleepycat.je.XAEnvironment;
import java.nio.file.Path;
import java.util.List;
import javax.transaction.xa.XAException;
import javax.transaction.xa.XAResource;
import javax.transaction.xa.Xid;

/** Berkeley DB Java Edition, whose environment is its XAResource. */
final class JeSubject implements Subject, Subject.Client {
  final XAEnvironment environment;
  final Database records;
  private final Database accounts;

  JeSubject(Path directory) {
    EnvironmentConfig settings =
        new EnvironmentConfig().setAllowCreate(true).setTransactional(true);
    settings.setCacheSize(Records.CACHE_BYTES).setDurability(Durability.COMMIT_SYNC);
    environment = new XAEnvironment(directory.toFile(), settings);
    DatabaseConfig table = new DatabaseConfig().setAllowCreate(true).setTransactional(true);
    records = environment.openDatabase(null, "records", table);
    accounts = environment.openDatabase(null, "accounts", table);
    for (int i = 0; i < Workload.ACCOUNTS; i++) {
      // Reading an absent key locks nothing here.
      accounts.put(
          null, new DatabaseEntry(Workload.account(i)), new DatabaseEntry(Subject.add(null, 0)));
    }
  }

  @Override
  public Client client() {
    return this;
  }

  @Override
  public void commit(List<byte[]> keys, boolean forced) {
    Transaction tx = environment.beginTransaction(null, null);
    keys.forEach(
        key -> records.put(tx, new DatabaseEntry(key), new DatabaseEntry(Records.value(key))));
    tx.commit(forced ? Durability.COMMIT_SYNC : Durability.COMMIT_WRITE_NO_SYNC);
  }

  @Override
  public void twoPhase(byte[] key) throws XAException {
    Xid xid = Xids.start(environment);
    records.put(null, new DatabaseEntry(key), new DatabaseEntry(Records.value(key)));
    Xids.complete(environment, xid);
  }

  @Override
  public boolean transfer(byte[] from, byte[] to) throws XAException {
    Xid xid = Xids.start(environment);
    try {
      accounts.put(
          null,
          new DatabaseEntry(from),
          new DatabaseEntry(Subject.add(read(accounts, from, LockMode.RMW), -1)));
      accounts.put(
          null,
          new DatabaseEntry(to),
          new DatabaseEntry(Subject.add(read(accounts, to, LockMode.RMW), 1)));
    } catch (LockConflictException conflict) {
      environment.end(xid, XAResource.TMSUCCESS);
      environment.rollback(xid);
      return false;
    }
    Xids.complete(environment, xid);
    return true;
  }

  @Override
  public void get(List<byte[]> keys) {
    keys.forEach(key -> Records.verify(key, read(records, key, LockMode.DEFAULT)));
  }

  @Override
  public long scan() {
    long count = 0;
    DatabaseEntry key = new DatabaseEntry();
    DatabaseEntry value = new DatabaseEntry();
    try (Cursor cursor = records.openCursor(null, CursorConfig.READ_COMMITTED)) {
      for (; cursor.getNext(key, value, LockMode.DEFAULT) == OperationStatus.SUCCESS; count++) {
        Records.verify(key.getData(), value.getData());
      }
    }
    return count;
  }

  @Override
  public long balance(byte[] account) {
    return Subject.decode(read(accounts, account, LockMode.DEFAULT));
  }

  private byte[] read(Database table, byte[] key, LockMode mode) {
    Transaction branch = mode == LockMode.RMW ? environment.getThreadTransaction() : null;
    DatabaseEntry value = new DatabaseEntry();
    table.get(branch, new DatabaseEntry(key), value, mode);
    return value.getData();
  }

  @Override
  public void close() {
    records.close();
    accounts.close();
    environment.close();
  }
}
