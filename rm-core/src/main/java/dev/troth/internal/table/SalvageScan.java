package dev.troth.internal.table;

import dev.troth.StoreDamagedException;
import dev.troth.internal.table.kind.KeyInspector;
import dev.troth.spi.Inspector;
import java.util.BitSet;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Reads what can be read of one table, and says where the rest lay. */
final class SalvageScan implements KeyInspector {
  /** The number of records of a table whose root is damaged, and the depth of unseen leaves. */
  static final int UNKNOWN = -1;

  final TableReader table;
  final TableLabel label;

  /** The pages that any table's scan has come to. */
  private final BitSet reached;

  private final Consumer<String> losses;
  private final DamagedParts parts;
  private BiConsumer<byte[], Content> records = (key, value) -> {};
  private int depth = -1;
  private int leafDepth = UNKNOWN;

  /** The records that were found, and those of them whose values could be read. */
  private long found;

  private long copied;
  private boolean hasOrphans;
  private boolean whole;

  SalvageScan(TableReader table, TableLabel label, BitSet reached, Consumer<String> losses) {
    this.table = table;
    this.label = label;
    this.reached = reached;
    this.losses = losses;
    this.parts = new DamagedParts(table, label);
  }

  /** Gives {@code records} all that the table's root leads to. */
  void run(BiConsumer<byte[], Content> records) {
    this.records = records;
    attempt(table.root, () -> table.method.inspect(table.pages, table.root, this));
  }

  @Override
  public boolean page(long id, Runnable inspection) {
    depth++;
    try {
      return reach(reached, id) && attempt(id, inspection);
    } finally {
      depth--;
    }
  }

  @Override
  public void unreadable(long page, byte[] key) {
    parts.unreadable(page, key);
  }

  @Override
  public void record(byte[] key, byte[] cell) {
    leafDepth = depth;
    parts.passed(key);
    reachValue(table, cell, reached);
    copy(key, cell, records);
  }

  /** Takes a record from a page to which only a damaged one led. */
  void adopt(byte[] key, byte[] cell, BiConsumer<byte[], Content> into) {
    hasOrphans = true;
    copy(key, cell, into);
  }

  private void copy(byte[] key, byte[] cell, BiConsumer<byte[], Content> into) {
    found++;
    copied += read(key, cell, into) ? 1 : 0;
  }

  /** Passes a record on without counting it as the table's, and returns whether it was sound. */
  boolean read(byte[] key, byte[] cell, BiConsumer<byte[], Content> into) {
    try {
      Content value = table.contentOf(cell);
      readAll(value); // No part of a damaged value may be copied.
      into.accept(key, value);
      return true;
    } catch (StoreDamagedException e) {
      losses.accept(
          "The value of " + label.key(key) + " in " + label + " is lost: " + e.getMessage());
      return false;
    }
  }

  boolean metDamage() {
    return !parts.isEmpty();
  }

  /** In a tree, returns how far below the root its leaves lie, or {@link #UNKNOWN}. */
  int leafDepth() {
    return leafDepth;
  }

  /** Returns how many records the table counts beyond those found, or {@link #UNKNOWN}. */
  long missing() {
    try {
      return Math.max(0, table.size() - found);
    } catch (StoreDamagedException e) {
      return UNKNOWN;
    }
  }

  /** After the {@link #report}, returns whether nothing is lost. */
  boolean isWhole() {
    return whole;
  }

  /** Reports what is lost in the end. */
  void report() {
    long missing = missing();
    if (missing != 0 || !hasOrphans) {
      String verdict = hasOrphans ? " may be lost: " : " is lost: ";
      parts.forEach((cause, place) -> losses.accept("Part of " + place + verdict + cause));
    }
    if (missing != 0 && hasOrphans) {
      losses.accept(
          "Inspect %s: it was given the records of pages that suit it, but no count proves that they are its own"
              .formatted(label));
    }
    if (missing != UNKNOWN && missing + found > copied) {
      losses.accept(
          "%d of the %d records of %s are lost"
              .formatted(missing + found - copied, missing + found, label));
    }
    whole = missing == 0 && found == copied;
  }

  static void readAll(Content value) {
    value.forEachChunk(0, value.length(), chunk -> {});
  }

  /** Marks the pages of a cell's large value, if it has one. */
  static void reachValue(TableReader table, byte[] cell, BitSet reached) {
    Inspector marker =
        new Inspector() {
          @Override
          public boolean page(long id, Runnable inspection) {
            return reach(reached, id) && failureOf(inspection) == null;
          }

          @Override
          public void record(byte[] key, byte[] value) {}
        };
    failureOf(
        () -> {
          LargeValue large = table.large(cell);
          if (large != null) {
            large.inspect(table.pages, marker);
          }
        });
  }

  /** Marks a page, and returns false if it was marked before or cannot exist. */
  private static boolean reach(BitSet reached, long id) {
    if (id < 0 || id >= Integer.MAX_VALUE || reached.get((int) id)) {
      return false;
    }
    reached.set((int) id);
    return true;
  }

  private boolean attempt(long page, Runnable step) {
    String cause = failureOf(step);
    if (cause != null) {
      parts.add(page, cause);
    }
    return cause == null;
  }

  /** Returns the damage that a step met, or null if it met none. */
  static @Nullable String failureOf(Runnable step) {
    try {
      step.run();
      return null;
    } catch (StoreDamagedException e) {
      return String.valueOf(e.getMessage());
    }
  }
}
