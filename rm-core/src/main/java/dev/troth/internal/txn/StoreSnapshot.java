package dev.troth.internal.txn;

import dev.troth.InvalidStateException;
import dev.troth.ReadableTable;
import dev.troth.Snapshot;
import dev.troth.TableDefinition;
import dev.troth.TableSpec;
import dev.troth.internal.table.TableSnapshot;
import java.lang.invoke.VarHandle;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A user's snapshot, which any thread may close while others read it. */
final class StoreSnapshot implements Snapshot {
  private final Client client;
  private final TableSnapshot tables;
  private final long takenAtNanos = System.nanoTime();
  private final AtomicBoolean closed = new AtomicBoolean();

  StoreSnapshot(Client client, TableSnapshot tables) {
    this.client = client;
    this.tables = tables;
  }

  @Override
  public <K, V> ReadableTable<K, V> table(TableSpec<K, V> spec) {
    Coding<K, V> coding = new Coding<>(spec);
    return new SnapshotTable<>(
        this, coding, read(() -> tables.catalog().tree(coding.definition())));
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

  void ensureOpen() {
    boolean wasClosed = closed.get();
    client.ensureOpen();
    if (wasClosed) {
      throw new InvalidStateException("The snapshot is closed; take a new one");
    }
  }

  @Override
  public void close() {
    if (!closed.getAndSet(true)) {
      client.ended(this);
      tables.close();
    }
  }
}
