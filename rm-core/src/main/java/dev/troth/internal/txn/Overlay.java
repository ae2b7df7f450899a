package dev.troth.internal.txn;

import dev.troth.TableDefinition;
import dev.troth.internal.table.Definitions;
import dev.troth.internal.txn.writes.Edits;
import dev.troth.internal.txn.writes.Step;
import dev.troth.internal.txn.writes.TableWrites;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What a transaction and its ancestors have written to one table, laid over the committed table.
 * Valid while the family's mutex is held.
 */
final class Overlay {
  /** The transaction's own first, and none from before a drop. */
  private final List<TableWrites> layers;

  private final boolean hidesCommitted;

  private Overlay(List<TableWrites> layers, boolean hidesCommitted) {
    this.layers = layers;
    this.hidesCommitted = hidesCommitted;
  }

  static Overlay of(Txn txn, String table) {
    List<TableWrites> layers = new ArrayList<>(2);
    for (Txn at = txn; at != null; at = at.parent()) {
      TableWrites writes = at.writes().table(table);
      if (writes != null) {
        layers.add(writes);
        if (writes.dropsOld()) {
          return new Overlay(layers, true);
        }
      }
    }
    return new Overlay(layers, false);
  }

  /** Like {@link #of}, and refuses a definition that contradicts these writes. */
  static Overlay verified(Txn txn, TableDefinition table) {
    Overlay overlay = of(txn, table.name());
    if (!overlay.layers.isEmpty()) {
      Definitions.verify(table, overlay.layers.get(0).definition());
    }
    return overlay;
  }

  /** Returns a table's definition as the transaction sees it, or null if it sees no table. */
  static @Nullable TableDefinition definition(
      Txn txn, String table, Supplier<@Nullable TableDefinition> committed) {
    for (Txn at = txn; at != null; at = at.parent()) {
      TableWrites writes = at.writes().table(table);
      if (writes != null) {
        return writes.definition();
      }
    }
    return committed.get();
  }

  boolean hidesCommitted() {
    return hidesCommitted;
  }

  List<TableWrites> layers() {
    return layers;
  }

  /** Returns what lies below one of its layers. */
  Overlay below(int layer) {
    return new Overlay(layers.subList(layer + 1, layers.size()), hidesCommitted);
  }

  /** Returns whether a value's length is known without the committed table. */
  boolean decides(byte[] key) {
    return length(key, () -> Long.MIN_VALUE) != Long.MIN_VALUE;
  }

  /** Returns a value's length or {@link Step#ABSENT}, asking the committed table if it decides. */
  long length(byte[] key, LongSupplier committed) {
    for (TableWrites layer : layers) {
      Step step = layer.get(key);
      if (step != null) {
        return step.length();
      }
    }
    return hidesCommitted() ? Step.ABSENT : committed.getAsLong();
  }

  /** Returns what makes the key's value out of the committed one, or null if that is nothing. */
  @Nullable Edits edits(byte[] key) {
    return edits(key, null);
  }

  /** Like {@link #edits(byte[])}, with a step laid over it if one is given. */
  @Nullable Edits edits(byte[] key, @Nullable Step above) {
    Edits edits = null;
    if (above != null) {
      edits = new Edits();
      edits.prepend(above);
    }
    for (TableWrites layer : layers) {
      Step step = layer.get(key);
      if (step != null) {
        edits = edits == null ? new Edits() : edits;
        edits.prepend(step);
        if (!edits.needCommitted()) {
          return edits;
        }
      }
    }
    if (hidesCommitted()) {
      edits = edits == null ? new Edits() : edits;
      edits.prepend(Step.set(null));
    }
    return edits;
  }
}
