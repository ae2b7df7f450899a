package dev.troth.xa.internal;

import dev.troth.Cursor;
import dev.troth.Operation;
import dev.troth.Range;
import dev.troth.RangeDigest;
import dev.troth.RecordTable;
import dev.troth.Table;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A table that finds the real one anew on each call. */
class ForwardingTable<K, V> implements Table<K, V> {
  private final Supplier<? extends Table<K, V>> table;
  private final Readers readers;

  ForwardingTable(Supplier<? extends Table<K, V>> table, Readers readers) {
    this.table = table;
    this.readers = readers;
  }

  static final class Numbered<V> extends ForwardingTable<Long, V> implements RecordTable<V> {
    private final Supplier<RecordTable<V>> records;

    Numbered(Supplier<RecordTable<V>> records, Readers readers) {
      super(records, readers);
      this.records = records;
    }

    @Override
    public long append(V value) {
      return records.get().append(value);
    }
  }

  @Override
  public @Nullable V get(K key) {
    return table.get().get(key);
  }

  @Override
  public @Nullable V getForUpdate(K key) {
    return table.get().getForUpdate(key);
  }

  @Override
  public long length(K key) {
    return table.get().length(key);
  }

  @Override
  public byte @Nullable [] read(K key, long offset, int length) {
    return table.get().read(key, offset, length);
  }

  @Override
  public @Nullable InputStream openInput(K key, long offset) {
    return readers.track(table.get().openInput(key, offset));
  }

  @Override
  public RangeDigest digest(Range<K> range) {
    return table.get().digest(range);
  }

  @Override
  public long size() {
    return table.get().size();
  }

  @Override
  public Cursor<K, V> scan(Range<K> range) {
    return readers.track(table.get().scan(range));
  }

  @Override
  public Cursor<K, V> scanReverse(Range<K> range) {
    return readers.track(table.get().scanReverse(range));
  }

  @Override
  public void put(K key, V value) {
    table.get().put(key, value);
  }

  @Override
  public boolean insert(K key, V value) {
    return table.get().insert(key, value);
  }

  @Override
  public boolean remove(K key) {
    return table.get().remove(key);
  }

  @Override
  public void add(K key, long delta) {
    table.get().add(key, delta);
  }

  @Override
  public void write(K key, long offset, byte[] bytes) {
    table.get().write(key, offset, bytes);
  }

  @Override
  public long append(K key, byte[] bytes) {
    return table.get().append(key, bytes);
  }

  @Override
  public OutputStream openOutput(K key) {
    return table.get().openOutput(key);
  }

  @Override
  public <A> @Nullable V apply(K key, Operation<V, A> operation, A argument) {
    return table.get().apply(key, operation, argument);
  }

  @Override
  public void clear() {
    table.get().clear();
  }
}
