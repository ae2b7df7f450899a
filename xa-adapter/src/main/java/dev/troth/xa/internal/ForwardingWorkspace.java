package dev.troth.xa.internal;

import dev.troth.Cursor;
import dev.troth.Range;
import dev.troth.Savepoint;
import dev.troth.Table;
import dev.troth.TableDefinition;
import dev.troth.TableSpec;
import dev.troth.Transaction;
import dev.troth.Workspace;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** A workspace that finds the real one anew on each call, those of its tables too. */
public abstract class ForwardingWorkspace implements Workspace {
  private final Set<OwnedCursor<?, ?>> cursors = ConcurrentHashMap.newKeySet();

  /** Returns where a call made now belongs. */
  protected abstract Workspace current();

  /** Throws if this workspace is closed. */
  protected abstract void ensureOpen();

  /** Closes the cursors that the user left open outside a branch, which hold locks of their own. */
  protected final void closeCursors() {
    cursors.forEach(OwnedCursor::close);
  }

  @Override
  public final <K, V> Table<K, V> table(TableSpec<K, V> spec) {
    Checks.present(spec, "The table's spec");
    ensureOpen();
    return new ForwardingTable<>(spec);
  }

  @Override
  public final List<TableDefinition> tables() {
    return target().tables();
  }

  @Override
  public final boolean drop(String table) {
    return target().drop(table);
  }

  @Override
  public final Transaction begin() {
    return target().begin();
  }

  @Override
  public final Savepoint savepoint() {
    return target().savepoint();
  }

  private Workspace target() {
    ensureOpen();
    return current();
  }

  private final class ForwardingTable<K, V> implements Table<K, V> {
    private final TableSpec<K, V> spec;

    ForwardingTable(TableSpec<K, V> spec) {
      this.spec = spec;
    }

    @Override
    public @Nullable V get(K key) {
      return table().get(key);
    }

    @Override
    public @Nullable V getForUpdate(K key) {
      return table().getForUpdate(key);
    }

    @Override
    public void put(K key, V value) {
      table().put(key, value);
    }

    @Override
    public boolean insert(K key, V value) {
      return table().insert(key, value);
    }

    @Override
    public boolean remove(K key) {
      return table().remove(key);
    }

    @Override
    public void clear() {
      table().clear();
    }

    @Override
    public long size() {
      return table().size();
    }

    @Override
    public Cursor<K, V> scan(Range<K> range) {
      return track(table().scan(range));
    }

    @Override
    public Cursor<K, V> scanReverse(Range<K> range) {
      return track(table().scanReverse(range));
    }

    private Cursor<K, V> track(Cursor<K, V> cursor) {
      if (!OwnedCursor.needsEnding(cursor)) {
        return new OwnedCursor<>(cursor, ForwardingWorkspace.this::ensureOpen, null);
      }
      OwnedCursor<K, V> tracked =
          new OwnedCursor<>(cursor, ForwardingWorkspace.this::ensureOpen, cursors::remove);
      cursors.add(tracked);
      return tracked;
    }

    private Table<K, V> table() {
      return target().table(spec);
    }
  }
}
