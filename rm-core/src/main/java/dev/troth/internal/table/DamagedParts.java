package dev.troth.internal.table;

import dev.troth.internal.table.kind.Tree;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Follows the inspection of one table, and says which keys each damaged page held. */
final class DamagedParts {
  /** As many as a report has room for. */
  private static final int LIMIT = 100;

  private final TableLabel label;
  private final boolean inKeyOrder;
  private final List<Part> parts = new ArrayList<>();
  private final Map<Long, Part> byPage = new HashMap<>();

  /** The parts from this index on have had no record after them yet. */
  private int withoutNext;

  private byte @Nullable [] lastKey;

  /** One damaged page, with what lies below it. */
  static final class Part {
    private final String cause;
    private byte @Nullable [] before;
    private byte @Nullable [] after;
    private byte @Nullable [] first;
    private byte @Nullable [] last;
    private long held;

    private Part(String cause) {
      this.cause = cause;
    }

    /** Notes a key that is known to lie in it. */
    void holds(byte[] key) {
      first = first == null || Arrays.compareUnsigned(key, first) < 0 ? key : first;
      last = last == null || Arrays.compareUnsigned(key, last) > 0 ? key : last;
      held++;
    }
  }

  DamagedParts(TableReader table, TableLabel label) {
    this.label = label;
    this.inKeyOrder = table.method instanceof Tree;
  }

  /** Notes a damaged page, which lies after the records that were passed so far. */
  Part add(long page, String cause) {
    Part part = new Part(cause);
    part.before = lastKey;
    if (parts.size() < LIMIT) {
      parts.add(part);
      byPage.put(page, part);
    }
    return part;
  }

  /** Notes a record that the inspection has read. */
  void passed(byte[] key) {
    for (; withoutNext < parts.size(); withoutNext++) {
      parts.get(withoutNext).after = key;
    }
    lastKey = key;
  }

  void unreadable(long page, byte[] key) {
    Part part = byPage.get(page);
    if (part != null) {
      part.holds(key);
    }
  }

  boolean isEmpty() {
    return parts.isEmpty();
  }

  /** Gives each part's cause, and its place as words that follow "part of". */
  void forEach(BiConsumer<String, String> action) {
    parts.forEach(part -> action.accept(part.cause, label + keysOf(part)));
  }

  private String keysOf(Part part) {
    if (part.first != null && part.last != null) {
      return " (%d %s, from %s to %s)"
          .formatted(
              part.held,
              part.held == 1 ? "record" : "records",
              label.key(part.first),
              label.key(part.last));
    }
    if (!inKeyOrder) {
      return "";
    }
    return " between "
        + (part.before == null ? "its start" : label.key(part.before))
        + " and "
        + (part.after == null ? "its end" : label.key(part.after));
  }
}
