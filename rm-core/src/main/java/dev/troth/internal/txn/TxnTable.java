package dev.troth.internal.txn;

import dev.troth.Codec;
import dev.troth.Cursor;
import dev.troth.Operation;
import dev.troth.Range;
import dev.troth.RangeDigest;
import dev.troth.RecordSpec;
import dev.troth.RecordTable;
import dev.troth.Table;
import dev.troth.TableSpec;
import dev.troth.internal.io.KeySpan;
import dev.troth.internal.io.Require;
import dev.troth.internal.io.Text;
import dev.troth.internal.lock.LockMode;
import dev.troth.internal.lock.Target;
import dev.troth.internal.table.Content;
import java.io.InputStream;
import java.io.OutputStream;
import org.jspecify.annotations.Nullable;

/** A table in a transaction: each call encodes, takes its lock, and then reads or writes. */
class TxnTable<K, V> implements Table<K, V> {
  private final Txn txn;
  private final Coding<K, V> coding;
  private final TxnReads reads;
  private final TxnWrites writes;

  TxnTable(Txn txn, TableSpec<K, V> spec) {
    this.txn = txn;
    this.coding = new Coding<>(spec, txn.engine().tables.kinds());
    this.reads = new TxnReads(txn, coding.definition());
    this.writes = new TxnWrites(txn, coding.definition(), coding.kind(), reads);
    writes.verify();
  }

  /** A table of numbered records. */
  static final class Numbered<V> extends TxnTable<Long, V> implements RecordTable<V> {
    Numbered(Txn txn, RecordSpec<V> spec) {
      super(txn, spec);
    }

    @Override
    public long append(V value) {
      Content encoded = Content.of(super.coding.encodeValue(value));
      while (true) {
        long id = super.txn.engine().recordIds.next(super.coding.table());
        // A user who chooses ids may have come first.
        if (super.writes.insert(super.lockToWrite(id, LockMode.EXCLUSIVE), encoded)) {
          return id;
        }
      }
    }
  }

  @Override
  public @Nullable V get(K key) {
    return coding.decodeIfPresent(reads.get(lock(key, LockMode.SHARED)));
  }

  @Override
  public @Nullable V getForUpdate(K key) {
    return coding.decodeIfPresent(reads.get(lock(key, LockMode.UPDATE)));
  }

  @Override
  public long length(K key) {
    return reads.length(lock(key, LockMode.SHARED));
  }

  @Override
  public byte @Nullable [] read(K key, long offset, int length) {
    Coding.checkRange(offset, length);
    return reads.read(lock(key, LockMode.SHARED), value -> value.read(offset, length));
  }

  @Override
  public @Nullable InputStream openInput(K key, long offset) {
    Coding.checkRange(offset, 0);
    HeldValue value = reads.hold(lock(key, LockMode.SHARED));
    return value == null ? null : new ValueInput(value, offset, txn::ensureActive, value::close);
  }

  @Override
  public void put(K key, V value) {
    Content encoded = Content.of(coding.encodeValue(value));
    writes.put(lockToWrite(key, LockMode.EXCLUSIVE), encoded);
  }

  @Override
  public boolean insert(K key, V value) {
    Content encoded = Content.of(coding.encodeValue(value));
    return writes.insert(lockToWrite(key, LockMode.EXCLUSIVE), encoded);
  }

  @Override
  public boolean remove(K key) {
    return writes.remove(lockToWrite(key, LockMode.EXCLUSIVE));
  }

  @Override
  public void add(K key, long delta) {
    coding.requireValues(Codec.LONG, "A counter");
    writes.add(lockToWrite(key, LockMode.ADD), delta);
  }

  @Override
  public void write(K key, long offset, byte[] bytes) {
    Coding.checkRange(offset, 0);
    Content encoded = coding.encodeBytes(bytes);
    writes.write(lockToWrite(key, LockMode.EXCLUSIVE), offset, encoded);
  }

  @Override
  public long append(K key, byte[] bytes) {
    Content encoded = coding.encodeBytes(bytes);
    return writes.write(lockToWrite(key, LockMode.EXCLUSIVE), TxnWrites.END, encoded);
  }

  @Override
  public OutputStream openOutput(K key) {
    coding.requireFreeForm();
    byte[] encoded = lockToWrite(key, LockMode.EXCLUSIVE);
    return new ValueOutput(txn, value -> writes.put(encoded, value));
  }

  @Override
  public <A> @Nullable V apply(K key, Operation<V, A> operation, A argument) {
    String name = Require.present(operation, "The operation").name();
    Operation<?, ?> registered = txn.engine().operations.find(name);
    coding.requireValues(registered.values(), "The operation " + Text.quote(name));
    byte[] encoded =
        Coding.encode(
            operation.arguments(),
            argument,
            Content.MAX_ARRAY_BYTES,
            "argument",
            "operation",
            name);
    return writes.call(
        lockToWrite(key, LockMode.EXCLUSIVE), registered, encoded, coding::decodeValue);
  }

  @Override
  public void clear() {
    txn.engine().commitPath.requireWritable();
    TxnCatalog.lockWhole(txn, coding.table(), LockMode.EXCLUSIVE);
    writes.clear();
  }

  @Override
  public long size() {
    TxnCatalog.lockWhole(txn, coding.table(), LockMode.SHARED);
    return totals().size();
  }

  @Override
  public RangeDigest digest(Range<K> range) {
    KeySpan span = coding.span(range, false);
    if (!span.isEmpty()) {
      Locking.acquire(
          txn,
          coding.table(),
          new Target.Span(span),
          LockMode.SHARED,
          () -> "a range of the table " + Text.quote(coding.table()));
    }
    return totals().sum(span).toDigest();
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
    KeySpan span = coding.span(range, reverse);
    if (coding.kind().isOrdered()) {
      return new OrderedCursor<>(txn, coding, reads, span, reverse);
    }
    TxnCatalog.lockWhole(txn, coding.table(), LockMode.SHARED);
    writes.verify();
    return txn.whileUsable(() -> new UnorderedCursor<>(txn, coding, reads));
  }

  private TxnTotals totals() {
    return new TxnTotals(txn, coding.definition(), reads);
  }

  private byte[] lockToWrite(K key, LockMode mode) {
    txn.engine().commitPath.requireWritable();
    return lock(key, mode);
  }

  /** Locks a key, and returns it encoded. */
  private byte[] lock(K key, LockMode mode) {
    byte[] encoded = coding.encodeKey(key);
    Locking.acquire(
        txn, coding.table(), new Target.Key(encoded), mode, () -> coding.describe(encoded));
    return encoded;
  }
}
