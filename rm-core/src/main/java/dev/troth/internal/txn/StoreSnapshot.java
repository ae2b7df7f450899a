package dev.troth.internal.txn;

import dev.troth.InvalidStateException;
import dev.troth.ReadableTable;
import dev.troth.Snapshot;
import dev.troth.TableDefinition;
import dev.troth.TableSpec;
import dev.troth.internal.io.Heap;
import dev.troth.internal.table.Content;
import dev.troth.internal.table.TableReader;
import dev.troth.internal.table.TableSnapshot;
import java.lang.invoke.VarHandle;
import java.time.Duration;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A user's snapshot, which any thread may close while others read it. */
final class StoreSnapshot implements Snapshot {
  final String thread = Thread.currentThread().getName();

  private final Client client;
  private final TableSnapshot tables;
  private final long takenAtNanos = System.nanoTime();
  private volatile boolean closed;

  StoreSnapshot(Client client, TableSnapshot tables) {
    this.client = client;
    this.tables = tables;
  }

  @Override
  public <K, V> ReadableTable<K, V> table(TableSpec<K, V> spec) {
    Coding<K, V> coding = new Coding<>(spec, client.engine().tables.kinds());
    return new SnapshotTable<>(this, coding, reader(coding.definition()));
  }

  @Override
  public List<TableDefinition> tables() {
    return read(tables.catalog()::definitions);
  }

  @Override
  public Duration age() {
    return Duration.ofNanos(System.nanoTime() - takenAtNanos);
  }

  @Override
  public long retainedBytes() {
    return read(tables.pages()::retainedBytes);
  }

  /**
   * Runs a read of the pages. Once the snapshot is closed they may change, so whatever the read
   * returned or threw counts only if the snapshot was still open after it.
   */
  <T extends @Nullable Object> T read(Supplier<T> reader) {
    ensureOpen();
    try {
      return reader.get();
    } finally {
      VarHandle.acquireFence();
      ensureOpen();
    }
  }

  @Nullable TableReader reader(TableDefinition table) {
    return read(() -> tables.catalog().table(table));
  }

  /** Returns a value whose reads are guarded as by {@link #read}, or null. */
  @Nullable Content content(@Nullable TableReader table, byte[] key) {
    Content value = read(() -> table == null ? null : table.content(key));
    return value == null
        ? null
        : new Content() {
          @Override
          public long length() {
            return value.length();
          }

          @Override
          public void read(long position, byte[] into, int offset, int count) {
            StoreSnapshot.this.read(
                () -> {
                  value.read(position, into, offset, count);
                  return into;
                });
          }
        };
  }

  void ensureOpen() {
    boolean wasClosed = closed;
    client.ensureOpen();
    if (wasClosed) {
      throw new InvalidStateException("The snapshot is closed; take a new one");
    }
  }

  @Override
  public void close() {
    closed = true;
    tables.close();
    client.ended(this);
  }

  /** Finishes a close that an Error has cut short. */
  void finishClosing() {
    if (closed) {
      Heap.requireRoom();
      close();
    }
  }
}
