package dev.troth.internal.txn;

import dev.troth.TableDefinition;
import dev.troth.internal.table.Definitions;
import dev.troth.internal.table.KeySpan;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What a transaction and its ancestors have written to one table, laid over the committed table.
 * Valid while the family's mutex is held.
 */
final class Overlay {
  /** The transaction's own first, and none from before a drop. */
  private final List<TableWrites> layers;

  private Overlay(List<TableWrites> layers) {
    this.layers = layers;
  }

  static Overlay of(Txn txn, String table) {
    List<TableWrites> layers = new ArrayList<>(2);
    for (Txn at = txn; at != null; at = at.parent()) {
      TableWrites writes = at.writes().tables().get(table);
      if (writes != null) {
        layers.add(writes);
        if (writes.dropsOld) {
          break;
        }
      }
    }
    return new Overlay(layers);
  }

  /** Like {@link #of}, and refuses a definition that contradicts these writes. */
  static Overlay verified(Txn txn, TableDefinition table) {
    Overlay overlay = of(txn, table.name());
    if (!overlay.layers.isEmpty()) {
      Definitions.verify(table, overlay.layers.get(0).definition);
    }
    return overlay;
  }

  /** Returns the table's definition as the transaction sees it, or null if it sees no table. */
  @Nullable TableDefinition definition(Supplier<@Nullable TableDefinition> committed) {
    return layers.isEmpty() ? committed.get() : layers.get(0).definition;
  }

  boolean hidesCommitted() {
    return !layers.isEmpty() && layers.get(layers.size() - 1).dropsOld;
  }

  /** Returns a value, {@link TableWrites#REMOVED}, or null if the committed table decides. */
  byte @Nullable [] get(byte[] key) {
    for (TableWrites layer : layers) {
      byte[] value = layer.entries.get(key);
      if (value != null) {
        return value;
      }
    }
    return hidesCommitted() ? TableWrites.REMOVED : null;
  }

  /** Returns the first written key that a scan would meet, removed or not. */
  byte @Nullable [] firstKey(KeySpan span, boolean reverse) {
    byte[] first = null;
    for (TableWrites layer : layers) {
      NavigableMap<byte[], byte[]> within = span.of(layer.entries);
      Map.Entry<byte[], byte[]> entry = reverse ? within.lastEntry() : within.firstEntry();
      first = earlier(first, entry == null ? null : entry.getKey(), reverse);
    }
    return first;
  }

  /** Returns a copy of the newest write to each key. */
  NavigableMap<byte[], byte[]> flatten() {
    NavigableMap<byte[], byte[]> all = new TreeMap<>(Arrays::compareUnsigned);
    layers.forEach(layer -> layer.entries.forEach(all::putIfAbsent));
    return all;
  }

  /** Returns the key that a scan meets first, where null is no key. */
  static byte @Nullable [] earlier(byte @Nullable [] a, byte @Nullable [] b, boolean reverse) {
    if (a == null || b == null) {
      return a == null ? b : a;
    }
    return (Arrays.compareUnsigned(a, b) < 0) == reverse ? b : a;
  }
}
