package dev.troth.internal.page;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The open snapshots, and the replaced versions of pages that they still see. Guarded by the
 * pager's lock.
 *
 * <p>Each retained frame is in the keeping of the newest snapshot that sees it. When that one
 * closes, only the next older one can still need it.
 */
final class History {
  /** Each read from the file looks through them all. Versions beyond them keep their frames. */
  private static final int MOST_GROUPS = 16;

  private static final Comparator<Frame> BY_PAGE =
      (a, b) -> a.id != b.id ? Long.compare(a.id, b.id) : Long.compare(a.born, b.born);
  private static final Comparator<Frame> BY_BIRTH =
      (a, b) -> a.born != b.born ? Long.compare(a.born, b.born) : Long.compare(a.id, b.id);

  private final NavigableMap<Long, Reader> snapshots = new TreeMap<>();
  private final NavigableSet<Frame> retained = new TreeSet<>(BY_PAGE);
  private final List<EvictedVersions> evicted = new ArrayList<>();

  /** The snapshots of one epoch. */
  private static final class Reader {
    int handles;
    NavigableSet<Frame> kept = new TreeSet<>(BY_BIRTH);
  }

  void open(long epoch) {
    snapshots.computeIfAbsent(epoch, unused -> new Reader()).handles++;
  }

  /** Ends a snapshot, and passes on the frames and the blocks that no other one sees. */
  void close(long epoch, Consumer<Frame> unseenFrame, Consumer<BlockRef> unseenBlock) {
    Reader reader = requireNonNull(snapshots.get(epoch));
    if (--reader.handles > 0) {
      return;
    }
    snapshots.remove(epoch);
    Map.Entry<Long, Reader> older = snapshots.lowerEntry(epoch);
    while (!reader.kept.isEmpty() && (older == null || older.getKey() < reader.kept.last().born)) {
      Frame frame = requireNonNull(reader.kept.pollLast());
      retained.remove(frame);
      frame.retained = false;
      unseenFrame.accept(frame);
    }
    if (older != null) {
      older.getValue().kept = union(older.getValue().kept, reader.kept);
    }
    for (int i = evicted.size() - 1; i >= 0; i--) {
      Long oldest = snapshots.ceilingKey(evicted.get(i).born);
      if (oldest == null || !evicted.get(i).areSeenIn(oldest)) {
        evicted.remove(i).forEachBlock(unseenBlock);
      }
    }
  }

  /** The smaller set moves, so that no frame moves often. */
  private static NavigableSet<Frame> union(NavigableSet<Frame> a, NavigableSet<Frame> b) {
    if (a.size() < b.size()) {
      return union(b, a);
    }
    a.addAll(b);
    return a;
  }

  long size() {
    return retained.size() + evicted.stream().mapToLong(EvictedVersions::size).sum();
  }

  /** Counts the retained versions that a snapshot sees. */
  long seenBy(long epoch) {
    return retained.stream().filter(frame -> frame.born <= epoch && epoch < frame.died).count()
        + evicted.stream()
            .filter(group -> group.areSeenIn(epoch))
            .mapToLong(EvictedVersions::size)
            .sum();
  }

  /** Returns whether any snapshot sees this current frame. */
  boolean sees(Frame frame) {
    return !snapshots.isEmpty() && snapshots.lastKey() >= frame.born;
  }

  /** Keeps a frame that a snapshot sees, and that is replaced in {@code epoch}. */
  void retain(Frame frame, long epoch) {
    frame.retained = true;
    frame.died = epoch;
    retained.add(frame);
    keeper(frame).getValue().kept.add(frame);
  }

  /** Keeps only the block of a retained frame that has no content, if there is room for that. */
  void evict(Frame frame) {
    Map.Entry<Long, Reader> keeper = keeper(frame);
    EvictedVersions group = group(snapshots.ceilingKey(frame.born), keeper.getKey() + 1);
    if (group != null) {
      group.add(frame);
      keeper.getValue().kept.remove(frame);
      retained.remove(frame);
      frame.retained = false;
    }
  }

  /** Returns the frame of the replaced version that a snapshot sees, if it has one. */
  @Nullable Frame find(long id, long epoch) {
    Frame frame = newestBornBy(id, epoch);
    return frame != null && epoch < frame.died ? frame : null;
  }

  /** Returns the group with the replaced version that a snapshot sees, if that has no frame. */
  @Nullable EvictedVersions findEvicted(long id, long epoch) {
    for (EvictedVersions group : evicted) {
      if (group.areSeenIn(epoch) && group.contains(id)) {
        return group;
      }
    }
    return null;
  }

  /**
   * Returns a birth for a current version that is read from the file. It may be too early, but no
   * open snapshot can tell: one that saw an older version has had it retained.
   */
  long bornNoLaterThan(long id) {
    Frame newest = newestBornBy(id, Long.MAX_VALUE);
    long born = newest == null ? 0 : newest.died;
    for (EvictedVersions group : evicted) {
      born = group.contains(id) ? Math.max(born, group.died) : born;
    }
    return born;
  }

  private @Nullable Frame newestBornBy(long id, long epoch) {
    Frame frame = retained.isEmpty() ? null : retained.floor(new Frame(id, epoch, BlockRef.NONE));
    return frame != null && frame.id == id ? frame : null;
  }

  private Map.Entry<Long, Reader> keeper(Frame frame) {
    return requireNonNull(snapshots.lowerEntry(frame.died));
  }

  private @Nullable EvictedVersions group(long born, long died) {
    for (EvictedVersions group : evicted) {
      if (group.born == born && group.died == died) {
        return group;
      }
    }
    if (evicted.size() == MOST_GROUPS) {
      return null;
    }
    evicted.add(new EvictedVersions(born, died));
    return evicted.get(evicted.size() - 1);
  }
}
