package dev.troth.internal.txn;

import static java.util.Objects.requireNonNull;

import dev.troth.Cursor;
import dev.troth.Range;
import dev.troth.ReadableTable;
import dev.troth.internal.table.KeySpan;
import dev.troth.internal.table.Tree;
import dev.troth.internal.table.TreeCursor;
import org.jspecify.annotations.Nullable;

/** A table in a snapshot. */
final class SnapshotTable<K, V> implements ReadableTable<K, V> {
  private final StoreSnapshot snapshot;
  private final Coding<K, V> coding;

  /** Null if the table did not exist. */
  private final @Nullable Tree tree;

  SnapshotTable(StoreSnapshot snapshot, Coding<K, V> coding, @Nullable Tree tree) {
    this.snapshot = snapshot;
    this.coding = coding;
    this.tree = tree;
  }

  @Override
  public @Nullable V get(K key) {
    byte[] encoded = coding.encodeKey(key);
    byte[] value = snapshot.read(() -> tree == null ? null : tree.get(encoded));
    return value == null ? null : coding.decodeValue(value);
  }

  @Override
  public long size() {
    return snapshot.read(() -> tree == null ? 0 : tree.size());
  }

  @Override
  public Cursor<K, V> scan(Range<K> range) {
    return cursor(coding.span(range), false);
  }

  @Override
  public Cursor<K, V> scanReverse(Range<K> range) {
    return cursor(coding.span(range), true);
  }

  private Cursor<K, V> cursor(KeySpan span, boolean reverse) {
    snapshot.ensureOpen();
    TreeCursor records = tree == null ? null : tree.cursor(span, reverse);
    return new BaseCursor<>(coding) {
      @Override
      void ensureValid() {
        snapshot.ensureOpen();
      }

      @Override
      boolean advance() {
        return records != null && snapshot.read(records::next);
      }

      @Override
      byte[] keyBytes() {
        return snapshot.read(requireNonNull(records)::key);
      }

      @Override
      byte[] valueBytes() {
        return snapshot.read(requireNonNull(records)::value);
      }
    };
  }
}
