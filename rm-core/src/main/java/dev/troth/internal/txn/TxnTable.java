package dev.troth.internal.txn;

import dev.troth.Cursor;
import dev.troth.Range;
import dev.troth.Table;
import dev.troth.internal.lock.LockMode;
import dev.troth.internal.lock.Target;
import org.jspecify.annotations.Nullable;

/** A table in a transaction: each call encodes, takes its lock, and then reads or writes. */
final class TxnTable<K, V> implements Table<K, V> {
  private final Txn txn;
  private final Coding<K, V> coding;
  private final TxnRecords records;

  TxnTable(Txn txn, Coding<K, V> coding) {
    this.txn = txn;
    this.coding = coding;
    this.records = new TxnRecords(txn, coding.definition());
    records.verify();
  }

  @Override
  public @Nullable V get(K key) {
    return read(key, LockMode.SHARED);
  }

  @Override
  public @Nullable V getForUpdate(K key) {
    return read(key, LockMode.UPDATE);
  }

  @Override
  public void put(K key, V value) {
    write(coding.encodeKey(key), coding.encodeValue(value), TxnRecords.Precondition.NONE);
  }

  @Override
  public boolean insert(K key, V value) {
    return write(coding.encodeKey(key), coding.encodeValue(value), TxnRecords.Precondition.ABSENT);
  }

  @Override
  public boolean remove(K key) {
    return write(coding.encodeKey(key), TableWrites.REMOVED, TxnRecords.Precondition.PRESENT);
  }

  @Override
  public void clear() {
    txn.engine().commitPath.requireWritable();
    TxnCatalog.lockWhole(txn, coding.table(), LockMode.EXCLUSIVE);
    records.clear();
  }

  @Override
  public long size() {
    TxnCatalog.lockWhole(txn, coding.table(), LockMode.SHARED);
    return records.size();
  }

  @Override
  public Cursor<K, V> scan(Range<K> range) {
    return cursor(range, false);
  }

  @Override
  public Cursor<K, V> scanReverse(Range<K> range) {
    return cursor(range, true);
  }

  private Cursor<K, V> cursor(Range<K> range, boolean reverse) {
    txn.ensureUsable();
    return new TxnCursor<>(txn, coding, records, coding.span(range), reverse);
  }

  private @Nullable V read(K key, LockMode mode) {
    byte[] encoded = coding.encodeKey(key);
    lock(encoded, mode);
    byte[] value = records.get(encoded);
    return value == null ? null : coding.decodeValue(value);
  }

  private boolean write(byte[] key, byte[] value, TxnRecords.Precondition precondition) {
    txn.engine().commitPath.requireWritable();
    lock(key, LockMode.EXCLUSIVE);
    return records.write(key, value, precondition);
  }

  private void lock(byte[] key, LockMode mode) {
    Locking.acquire(txn, coding.table(), new Target.Key(key), mode, () -> coding.describe(key));
  }
}
