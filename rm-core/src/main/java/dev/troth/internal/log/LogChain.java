package dev.troth.internal.log;

import dev.troth.StoreDamagedException;
import dev.troth.internal.io.Disk;
import dev.troth.internal.io.Volume;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The log from a position on, pieced together from archives and a lost store's directory. */
public final class LogChain {
  private static final String APART =
      ", so two copies of the store went on apart."
          + " Give the backup and the log of one, or restore to position ";

  private final UUID storeId;
  private final long timeline;
  private final LogPoint origin;
  private final long limit;
  private final List<Stretch> found = new ArrayList<>();

  /** The positions that the log is known to have reached, each with the evidence in words. */
  private final NavigableMap<Long, String> reached = new TreeMap<>();

  /** The points at which a store's own log ends. */
  private final Set<LogPoint> ends = new HashSet<>();

  /**
   * What was found.
   *
   * @param complete whether it ends where a store's own log does
   * @param gap why it stops short of log that is known to follow, or null if none is
   */
  public record Result(LogTail tail, boolean complete, @Nullable String gap) {}

  /** Where a store's data file stands, and whether the store was closed there. */
  public record Checkpoint(LogPoint point, boolean closed) {}

  /** No record past {@code limit} is needed, so damage there does not matter. */
  public LogChain(UUID storeId, long timeline, LogPoint origin, long limit) {
    this.storeId = storeId;
    this.timeline = timeline;
    this.origin = origin;
    this.limit = limit;
  }

  /**
   * Takes whatever log a directory has, archived or a store's own.
   *
   * @param checkpoint that of the data file in it, or null if none can be read
   */
  public void add(Disk disk, @Nullable Checkpoint checkpoint) {
    found.addAll(
        new Archive(disk, storeId, timeline)
            .between(
                origin.position(),
                limit,
                (damage, end) -> reached.put(end, "to " + end + ": " + damage)));
    Volume volume = new Volume(disk);
    List<Stretch> own =
        Stretch.inStore(volume, storeId, Long.MAX_VALUE).stream()
            .filter(stretch -> stretch.file().segment().timeline() == timeline)
            .toList();
    found.addAll(own);
    if (checkpoint != null) {
      long position = checkpoint.point.position();
      reached.putIfAbsent(
          position,
          "to " + position + ", which the store in " + volume.location() + " has reached");
    }
    try {
      if (checkpoint != null && checkpoint.closed) {
        LogTail.find(volume, storeId, checkpoint.point.position(), true);
        ends.add(checkpoint.point);
      } else {
        LogTail.verifyNewest(volume, storeId);
      }
      if (!own.isEmpty()) {
        Stretch newest = own.get(own.size() - 1);
        ends.add(newest.file().segment().at(newest.end()));
      }
    } catch (StoreDamagedException e) {
      reached.put(Long.MAX_VALUE, "to an unknown end: " + e.getMessage());
    }
  }

  public Result follow() {
    // The longest copy of each segment comes first.
    found.sort(
        Comparator.comparingLong(Stretch::start)
            .thenComparing(Stretch::end, Comparator.reverseOrder()));
    List<SegmentFile> chain = new ArrayList<>();
    long end = origin.position();
    for (Stretch stretch : found) {
      if (stretch.start() > end) {
        reached.putIfAbsent(
            stretch.start(),
            "to " + stretch.start() + ", where " + stretch.file().describe() + " begins");
        break;
      }
      long from = Math.max(origin.position(), stretch.start());
      if (from < Math.min(end, stretch.end())) {
        SegmentFile last = chain.get(chain.size() - 1);
        if (last.segment().salt() != stretch.file().segment().salt()) {
          return new Result(verify(chain, from), false, fork(last, stretch.file(), from));
        }
      }
      if (stretch.end() > end) {
        if (!stretch.file().segment().at(end).equals(at(chain, end))) {
          return new Result(verify(chain, end), false, misfit(chain, stretch.file(), end));
        }
        chain.add(stretch.file());
        end = stretch.end();
      }
    }
    Map.Entry<Long, String> beyond = reached.higherEntry(end);
    return new Result(
        verify(chain, end),
        beyond == null && ends.contains(at(chain, end)) && end <= limit,
        beyond == null ? null : gap(end, beyond.getValue()));
  }

  private LogPoint at(List<SegmentFile> chain, long end) {
    return chain.isEmpty() ? origin : chain.get(chain.size() - 1).segment().at(end);
  }

  private LogTail verify(List<SegmentFile> chain, long end) {
    return LogTail.verify(chain, origin.position(), Math.min(end, limit), true, LogTail::rethrow);
  }

  private static String gap(long from, String to) {
    return "The log has a gap from position "
        + from
        + " "
        + to
        + ". Give the directory that has the missing log, or restore to position "
        + from;
  }

  private static String fork(SegmentFile one, SegmentFile other, long position) {
    return one.describe()
        + " and "
        + other.describe()
        + " hold different logs from position "
        + position
        + APART
        + position;
  }

  private static String misfit(List<SegmentFile> chain, SegmentFile file, long position) {
    return file.describe()
        + " does not follow "
        + (chain.isEmpty() ? "the backup" : chain.get(chain.size() - 1).describe())
        + APART
        + position;
  }
}
