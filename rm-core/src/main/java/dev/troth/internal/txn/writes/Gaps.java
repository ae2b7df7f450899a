package dev.troth.internal.txn.writes;

import dev.troth.internal.io.KeySpan;
import java.util.Arrays;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Where a transaction's scans of one table have met only removed records, so that its next scan
 * need not pass them all again. Each scan has locked what it passed, so only the transaction's own
 * writes can fill a gap.
 */
public final class Gaps {
  /** Stands for no place, as opposed to the place zero. */
  public static final long UNKNOWN = -1;

  private static final int MOST_SPANS = 4096;

  /** By their first keys. They do not touch. */
  private final NavigableMap<byte[], KeySpan> spans = new TreeMap<>(Arrays::compareUnsigned);

  /** In a table with no order: the place in its scan before which all records are removed. */
  private long firstPlace = UNKNOWN;

  /** What children have found that then rolled back, and so took their locks with them. */
  private @Nullable Gaps unlocked;

  /** The version of the committed table for which {@link #unlocked} holds. */
  private long unlockedVersion;

  public void add(KeySpan gap) {
    if (gap.isEmpty()) {
      return;
    }
    KeySpan union = gap;
    for (KeySpan known = lastUpTo(gap.to()); known != null; known = lastUpTo(gap.to())) {
      KeySpan wider = union.union(known);
      if (wider == null) {
        break;
      }
      union = wider;
      spans.remove(known.from());
    }
    put(union);
  }

  /** Returns what is left of a span after a gap at the end from which a scan begins. */
  public KeySpan skip(KeySpan span, boolean reverse, long tableVersion) {
    KeySpan gap = lastUpTo(reverse ? span.to() : span.from());
    KeySpan rest = gap == null ? span : span.trim(gap);
    return unlocked == null || unlockedVersion != tableVersion
        ? rest
        : unlocked.skip(rest, reverse, tableVersion);
  }

  /** Returns the place from which a scan with no order can begin, or {@link #UNKNOWN}. */
  public long firstPlace(long tableVersion) {
    return unlocked == null || unlockedVersion != tableVersion
        ? firstPlace
        : Math.max(firstPlace, unlocked.firstPlace);
  }

  /** Returns the place as far as the transaction's own locks keep it true. */
  long lockedFirstPlace() {
    return firstPlace;
  }

  void setFirstPlace(long place) {
    firstPlace = place;
    forgetUnlockedPlace();
  }

  void forgetUnlockedPlace() {
    if (unlocked != null) {
      unlocked.firstPlace = UNKNOWN;
    }
  }

  /** Notes that a key may have a value now. */
  void fill(byte[] key) {
    if (unlocked != null) {
      unlocked.fill(key);
    }
    KeySpan gap = lastUpTo(key);
    if (gap != null && gap.contains(key)) {
      spans.remove(gap.from());
      put(gap.beyond(key, true));
      put(gap.beyond(key, false));
    }
  }

  /** Takes over the spans that a child has found. */
  void addAll(Gaps child) {
    child.spans.values().forEach(this::add);
  }

  /** Keeps what a child has found that wrote nothing to the table and is rolling back. */
  void addUnlocked(Gaps child, long tableVersion) {
    if (unlocked == null || unlockedVersion != tableVersion) {
      unlocked = new Gaps();
      unlockedVersion = tableVersion;
    }
    unlocked.addAll(child);
    unlocked.firstPlace = Math.max(unlocked.firstPlace, child.firstPlace);
  }

  /** Forgets all, and what ancestors know of places too. */
  void clear() {
    spans.clear();
    firstPlace = 0;
    unlocked = null;
  }

  private void put(KeySpan gap) {
    if (spans.size() == MOST_SPANS) {
      spans.clear(); // The new gap is the likeliest to be needed.
    }
    if (!gap.isEmpty()) {
      spans.put(gap.from(), gap);
    }
  }

  private @Nullable KeySpan lastUpTo(byte @Nullable [] key) {
    Map.Entry<byte[], KeySpan> entry = key == null ? spans.lastEntry() : spans.floorEntry(key);
    return entry == null ? null : entry.getValue();
  }
}
