package dev.troth.xa.internal;

import dev.troth.Cursor;
import dev.troth.InvalidStateException;
import dev.troth.Operation;
import dev.troth.Range;
import dev.troth.RangeDigest;
import dev.troth.RecordSpec;
import dev.troth.RecordTable;
import dev.troth.Savepoint;
import dev.troth.Store;
import dev.troth.Table;
import dev.troth.TableDefinition;
import dev.troth.TableSpec;
import dev.troth.Transaction;
import dev.troth.Workspace;
import java.io.InputStream;
import java.io.OutputStream;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A store outside any transaction: each read is a short transaction, and writes are refused. */
public final class NoBranch implements Workspace {
  private final Store store;
  private final Duration readerTimeout;

  /** The timeout frees the locks of a cursor or stream that is never closed. */
  public NoBranch(Store store, Duration readerTimeout) {
    this.store = store;
    this.readerTimeout = readerTimeout;
  }

  @Override
  public <K, V> Table<K, V> table(TableSpec<K, V> spec) {
    return new OnlyRead<>(spec);
  }

  @Override
  public <V> RecordTable<V> table(RecordSpec<V> spec) {
    return new OnlyReadRecords<>(spec);
  }

  @Override
  public List<TableDefinition> tables() {
    return store.call(Transaction::tables);
  }

  @Override
  public boolean create(TableSpec<?, ?> spec) {
    throw refuse("Creating a table");
  }

  @Override
  public boolean drop(String table) {
    throw refuse("Dropping a table");
  }

  @Override
  public void afterCommit(String handler, byte[] payload) {
    throw refuse("An after-commit action");
  }

  @Override
  public Transaction begin() {
    throw refuse("A nested transaction");
  }

  @Override
  public Savepoint savepoint() {
    throw refuse("A savepoint");
  }

  private static InvalidStateException refuse(String what) {
    return new InvalidStateException(
        what
            + " needs a transaction, and none is active here: it was never begun or enlisted, or it has ended or timed out");
  }

  private final class OnlyReadRecords<V> extends OnlyRead<Long, V> implements RecordTable<V> {
    OnlyReadRecords(RecordSpec<V> spec) {
      super(spec);
    }

    @Override
    public long append(V value) {
      throw refuse("An append");
    }
  }

  private class OnlyRead<K, V> implements Table<K, V> {
    private final TableSpec<K, V> spec;

    OnlyRead(TableSpec<K, V> spec) {
      this.spec = spec;
    }

    @Override
    public @Nullable V get(K key) {
      return store.call(tx -> tx.table(spec).get(key));
    }

    @Override
    public @Nullable V getForUpdate(K key) {
      return store.call(tx -> tx.table(spec).getForUpdate(key));
    }

    @Override
    public long length(K key) {
      return store.call(tx -> tx.table(spec).length(key));
    }

    @Override
    public byte @Nullable [] read(K key, long offset, int length) {
      return store.call(tx -> tx.table(spec).read(key, offset, length));
    }

    @Override
    public RangeDigest digest(Range<K> range) {
      return store.call(tx -> tx.table(spec).digest(range));
    }

    @Override
    public long size() {
      return store.call(tx -> tx.table(spec).size());
    }

    @Override
    public @Nullable InputStream openInput(K key, long offset) {
      return open(
          tx -> {
            InputStream input = tx.table(spec).openInput(key, offset);
            if (input == null) {
              tx.close();
              return null;
            }
            return new OwnedInput(input, tx::close);
          });
    }

    @Override
    public Cursor<K, V> scan(Range<K> range) {
      return cursor(table -> table.scan(range));
    }

    @Override
    public Cursor<K, V> scanReverse(Range<K> range) {
      return cursor(table -> table.scanReverse(range));
    }

    @Override
    public void put(K key, V value) {
      throw refuse("A put");
    }

    @Override
    public boolean insert(K key, V value) {
      throw refuse("An insert");
    }

    @Override
    public boolean remove(K key) {
      throw refuse("A remove");
    }

    @Override
    public void add(K key, long delta) {
      throw refuse("An add");
    }

    @Override
    public void write(K key, long offset, byte[] bytes) {
      throw refuse("A write");
    }

    @Override
    public long append(K key, byte[] bytes) {
      throw refuse("An append");
    }

    @Override
    public OutputStream openOutput(K key) {
      throw refuse("An output stream");
    }

    @Override
    public <A> @Nullable V apply(K key, Operation<V, A> operation, A argument) {
      throw refuse("An operation");
    }

    @Override
    public void clear() {
      throw refuse("Clearing a table");
    }

    private Cursor<K, V> cursor(Function<Table<K, V>, Cursor<K, V>> scan) {
      return open(tx -> new OwnedCursor<>(scan.apply(tx.table(spec)), () -> {}, tx::close));
    }

    /** Makes a reader that ends the transaction itself. */
    private <T extends @Nullable Object> T open(Function<Transaction, T> reader) {
      Transaction tx = store.begin(readerTimeout);
      try {
        return reader.apply(tx);
      } catch (RuntimeException | Error e) {
        tx.close();
        throw e;
      }
    }
  }
}
