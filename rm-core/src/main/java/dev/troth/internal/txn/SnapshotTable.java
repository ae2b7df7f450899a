package dev.troth.internal.txn;

import static java.util.Objects.requireNonNull;

import dev.troth.Cursor;
import dev.troth.Range;
import dev.troth.RangeDigest;
import dev.troth.ReadableTable;
import dev.troth.internal.io.KeySpan;
import dev.troth.internal.table.Content;
import dev.troth.internal.table.Digests;
import dev.troth.internal.table.TableReader;
import dev.troth.internal.table.kind.Sum;
import dev.troth.spi.Scan;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/** A table in a snapshot. */
final class SnapshotTable<K, V> implements ReadableTable<K, V> {
  private final StoreSnapshot snapshot;
  private final Coding<K, V> coding;

  /** Null if the table did not exist. */
  private final @Nullable TableReader table;

  SnapshotTable(StoreSnapshot snapshot, Coding<K, V> coding, @Nullable TableReader table) {
    this.snapshot = snapshot;
    this.coding = coding;
    this.table = table;
  }

  @Override
  public @Nullable V get(K key) {
    byte[] encoded = coding.encodeKey(key);
    return coding.decodeIfPresent(snapshot.read(() -> table == null ? null : table.get(encoded)));
  }

  @Override
  public long length(K key) {
    Content value = content(key);
    return value == null ? -1 : value.length();
  }

  @Override
  public byte @Nullable [] read(K key, long offset, int length) {
    Coding.checkRange(offset, length);
    Content value = content(key);
    return value == null ? null : value.read(offset, length);
  }

  @Override
  public @Nullable InputStream openInput(K key, long offset) {
    Coding.checkRange(offset, 0);
    Content value = content(key);
    return value == null ? null : new ValueInput(value, offset, snapshot::ensureOpen, () -> {});
  }

  @Override
  public RangeDigest digest(Range<K> range) {
    KeySpan span = coding.span(range, false);
    return snapshot.read(() -> table == null ? new Sum() : Digests.sum(table, span)).toDigest();
  }

  @Override
  public long size() {
    return snapshot.read(() -> table == null ? 0 : table.size());
  }

  @Override
  public Cursor<K, V> scan(Range<K> range) {
    return cursor(coding.span(range, false), false);
  }

  @Override
  public Cursor<K, V> scanReverse(Range<K> range) {
    return cursor(coding.span(range, true), true);
  }

  private @Nullable Content content(K key) {
    return snapshot.content(table, coding.encodeKey(key));
  }

  private Cursor<K, V> cursor(KeySpan span, boolean reverse) {
    Scan records = snapshot.read(() -> table == null ? null : table.scan(span, reverse));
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
        return snapshot.read(() -> requireNonNull(table).valueOf(requireNonNull(records).value()));
      }
    };
  }
}
