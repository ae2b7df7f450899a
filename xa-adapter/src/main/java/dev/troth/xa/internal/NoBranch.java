package dev.troth.xa.internal;

import dev.troth.Cursor;
import dev.troth.InvalidStateException;
import dev.troth.Range;
import dev.troth.Savepoint;
import dev.troth.Store;
import dev.troth.Table;
import dev.troth.TableDefinition;
import dev.troth.TableSpec;
import dev.troth.Transaction;
import dev.troth.Workspace;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A store outside any transaction: each read is a short transaction, and writes are refused. */
public final class NoBranch implements Workspace {
  private final Store store;
  private final Duration cursorTimeout;

  /** The timeout frees the locks of a cursor that is never closed. */
  public NoBranch(Store store, Duration cursorTimeout) {
    this.store = store;
    this.cursorTimeout = cursorTimeout;
  }

  @Override
  public <K, V> Table<K, V> table(TableSpec<K, V> spec) {
    return new Table<>() {
      @Override
      public @Nullable V get(K key) {
        return store.call(tx -> tx.table(spec).get(key));
      }

      @Override
      public @Nullable V getForUpdate(K key) {
        return store.call(tx -> tx.table(spec).getForUpdate(key));
      }

      @Override
      public long size() {
        return store.call(tx -> tx.table(spec).size());
      }

      @Override
      public Cursor<K, V> scan(Range<K> range) {
        return cursor(tx -> tx.table(spec).scan(range));
      }

      @Override
      public Cursor<K, V> scanReverse(Range<K> range) {
        return cursor(tx -> tx.table(spec).scanReverse(range));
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
      public void clear() {
        throw refuse("Clearing a table");
      }
    };
  }

  @Override
  public List<TableDefinition> tables() {
    return store.call(Transaction::tables);
  }

  @Override
  public boolean drop(String table) {
    throw refuse("Dropping a table");
  }

  @Override
  public Transaction begin() {
    throw refuse("A nested transaction");
  }

  @Override
  public Savepoint savepoint() {
    throw refuse("A savepoint");
  }

  private <K, V> Cursor<K, V> cursor(Function<Transaction, Cursor<K, V>> scan) {
    Transaction tx = store.begin(cursorTimeout);
    try {
      return new OwnedCursor<>(scan.apply(tx), () -> {}, ended -> tx.close());
    } catch (RuntimeException e) {
      tx.close();
      throw e;
    }
  }

  private static InvalidStateException refuse(String what) {
    return new InvalidStateException(
        what
            + " needs a transaction, and none is active here: it was never begun or enlisted, or it has ended or timed out");
  }
}
