package dev.troth.ra.internal;

import dev.troth.ReadableTable;
import dev.troth.Snapshot;
import dev.troth.TableDefinition;
import dev.troth.TableSpec;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;

/** A snapshot that tells its owner when it is closed. */
final class OwnedSnapshot implements Snapshot {
  private final Snapshot snapshot;
  private final Consumer<Snapshot> onClose;

  OwnedSnapshot(Snapshot snapshot, Consumer<Snapshot> onClose) {
    this.snapshot = snapshot;
    this.onClose = onClose;
  }

  @Override
  public <K, V> ReadableTable<K, V> table(TableSpec<K, V> spec) {
    return snapshot.table(spec);
  }

  @Override
  public List<TableDefinition> tables() {
    return snapshot.tables();
  }

  @Override
  public Duration age() {
    return snapshot.age();
  }

  @Override
  public long retainedBytes() {
    return snapshot.retainedBytes();
  }

  @Override
  public void close() {
    snapshot.close();
    onClose.accept(this);
  }
}
