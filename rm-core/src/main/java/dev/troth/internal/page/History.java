package dev.troth.internal.page;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The open snapshots, and the replaced versions of pages that they still see. Guarded by the
 * pager's lock.
 *
 * <p>Each retained version is in the keeping of the newest snapshot that sees it. When that one
 * closes, only the next older one can still need it.
 */
final class History {
  /** For each open snapshot's epoch, the versions in its keeping. */
  private final NavigableMap<Long, List<Frame>> snapshots = new TreeMap<>();

  /** For each page, its newest retained version. */
  private final Map<Long, Frame> retained = new HashMap<>();

  void open(long epoch) {
    snapshots.put(epoch, new ArrayList<>());
  }

  /** Ends a snapshot, and passes on the versions that no other one sees. */
  void close(long epoch, Consumer<Frame> unseen) {
    List<Frame> kept = requireNonNull(snapshots.remove(epoch));
    Map.Entry<Long, List<Frame>> older = snapshots.lowerEntry(epoch);
    for (Frame frame : kept) {
      if (older != null && older.getKey() >= frame.born) {
        older.getValue().add(frame);
      } else {
        unlink(frame);
        unseen.accept(frame);
      }
    }
  }

  long size() {
    return snapshots.values().stream().mapToLong(List::size).sum();
  }

  /**
   * Counts the retained versions that a snapshot sees. They are in its keeping or a newer one's.
   */
  long seenBy(long epoch) {
    return snapshots.tailMap(epoch).values().stream()
        .flatMap(List::stream)
        .filter(frame -> frame.born <= epoch)
        .count();
  }

  /** Returns whether any snapshot sees this current frame. */
  boolean sees(Frame frame) {
    return !snapshots.isEmpty() && snapshots.lastKey() >= frame.born;
  }

  /** Keeps a frame that a snapshot sees, and that is being replaced in {@code epoch}. */
  void retain(Frame frame, long epoch) {
    frame.retained = true;
    frame.died = epoch;
    frame.older = retained.put(frame.id, frame);
    snapshots.lastEntry().getValue().add(frame);
  }

  /** Returns the version that a snapshot sees, or null if that is the current one. */
  @Nullable Frame find(long id, long epoch) {
    Frame frame = retained.get(id);
    while (frame != null && frame.born > epoch) {
      frame = frame.older;
    }
    return frame != null && epoch < frame.died ? frame : null;
  }

  /**
   * Returns a birth for a current version that is read from the file. It may be too early, but no
   * open snapshot can tell: one that saw an older version has had it retained.
   */
  long bornNoLaterThan(long id) {
    Frame newest = retained.get(id);
    return newest == null ? 0 : newest.died;
  }

  private void unlink(Frame frame) {
    Frame newer = null;
    for (Frame at = retained.get(frame.id); at != frame; at = newer.older) {
      newer = requireNonNull(at);
    }
    if (newer != null) {
      newer.older = frame.older;
    } else if (frame.older != null) {
      retained.put(frame.id, frame.older);
    } else {
      retained.remove(frame.id);
    }
    frame.retained = false;
    frame.older = null;
  }
}
