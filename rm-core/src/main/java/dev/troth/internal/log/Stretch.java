package dev.troth.internal.log;

import dev.troth.StorageException;
import dev.troth.internal.io.Tidying;
import dev.troth.internal.io.Volume;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The part of the log that one file holds, from its segment's start to {@code end}. */
record Stretch(SegmentFile file, long end) {

  long start() {
    return file.segment().start();
  }

  /**
   * Lists the segments in a store's directory whose headers are sound. Each ends with its last good
   * record, but not after any later one begins, and not after {@code end}.
   */
  static List<Stretch> inStore(Volume volume, UUID storeId, long end) {
    return inStore(volume, storeId, 0, end, List.of());
  }

  /**
   * The same for a reader to whom damage before the position {@code needed} does not matter. A
   * running store may meanwhile move its segments to one of the {@code archives}.
   */
  static List<Stretch> inStore(
      Volume volume, UUID storeId, long needed, long end, List<Archive> archives) {
    Deque<Stretch> stretches = new ArrayDeque<>();
    List<Long> numbers = Segment.numbers(volume.list());
    long limit = end;
    for (int i = numbers.size() - 1; i >= 0; i--) {
      long number = numbers.get(i);
      SegmentFile found = readHeader(volume, number, storeId);
      if (found != null && found.segment().start() <= limit) {
        SegmentFile file = found.orIn(archives);
        stretches.addFirst(new Stretch(file, file.reach(needed, limit)));
        limit = file.segment().start();
      }
    }
    return List.copyOf(stretches);
  }

  /** Returns null for a segment that is damaged, or was deleted since it was listed. */
  private static @Nullable SegmentFile readHeader(Volume volume, long number, UUID storeId) {
    try {
      return Tidying.unlessDamaged(() -> SegmentFile.read(volume, number, storeId));
    } catch (StorageException e) {
      if (Volume.isMissingFile(e) && !volume.list().contains(Segment.name(number))) {
        return null;
      }
      throw e;
    }
  }
}
