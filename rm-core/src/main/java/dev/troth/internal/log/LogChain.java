package dev.troth.internal.log;

import dev.troth.StorageException;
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
  private final List<Archive> archives;
  private final List<Stretch> found = new ArrayList<>();

  /** The positions that the log is known to have reached, each with the evidence in words. */
  private final NavigableMap<Long, String> reached = new TreeMap<>();

  /** The points at which a store's own log ends. */
  private final Set<LogPoint> ends = new HashSet<>();

  /** Damage after which a store's log may go on, however far the other copies reach. */
  private @Nullable StoreDamagedException hiddenEnd;

  /**
   * What was found.
   *
   * @param complete whether it ends where a store's own log does
   * @param gap why it stops short of log that follows or may, or null if none does
   */
  public record Result(LogTail tail, boolean complete, @Nullable String gap) {}

  /** Where a store's data file stands, and whether the store was closed there. */
  public record Checkpoint(LogPoint point, boolean closed) {}

  /**
   * No record past {@code limit} is needed, so damage there does not matter. Each of the {@code
   * directories} must then be {@linkplain #add added}.
   */
  public LogChain(
      UUID storeId, long timeline, LogPoint origin, long limit, List<Disk> directories) {
    this.archives = directories.stream().map(disk -> new Archive(disk, storeId, timeline)).toList();
    this.storeId = storeId;
    this.timeline = timeline;
    this.origin = origin;
    this.limit = limit;
  }

  /**
   * Takes whatever log a directory has, archived or a store's own, and returns whether it has any
   * of this store and timeline.
   *
   * @param checkpoint that of the data file in it, or null if none can be read
   */
  public boolean add(Disk disk, @Nullable Checkpoint checkpoint) {
    Volume volume = new Volume(disk);
    List<Stretch> own =
        Stretch.inStore(volume, storeId, origin.position(), Long.MAX_VALUE, archives).stream()
            .filter(stretch -> stretch.file().segment().timeline() == timeline)
            .toList();
    found.addAll(own);
    if (checkpoint != null) {
      long position = checkpoint.point.position();
      reached.putIfAbsent(
          position,
          "to " + position + ", which the store in " + volume.location() + " has reached");
    }
    boolean damagedEnd =
        findEnd(volume, own.isEmpty() ? null : own.get(own.size() - 1), checkpoint);
    return !own.isEmpty()
        || checkpoint != null
        || damagedEnd
        || !new Archive(disk, storeId, timeline).isEmpty();
  }

  /** Returns whether damage hides the end. */
  private boolean findEnd(
      Volume volume, @Nullable Stretch newest, @Nullable Checkpoint checkpoint) {
    try {
      if (checkpoint != null && checkpoint.closed) {
        // As at open, a segment that the close was deleting does not count as damage.
        LogTail.find(volume, storeId, checkpoint.point.position(), true);
        ends.add(checkpoint.point);
      } else {
        LogTail.verifyEnd(volume, storeId, newest == null ? 0 : newest.end());
      }
      if (newest != null) {
        ends.add(newest.file().segment().at(newest.end()));
      }
      return false;
    } catch (StoreDamagedException e) {
      hiddenEnd = e;
      return true;
    } catch (StorageException e) {
      if (!Volume.isMissingFile(e) || newest == null) {
        throw e;
      }
      return false; // A running store has gone on to a later segment, so this is not its end.
    }
  }

  public Result follow() {
    // The archives are read last, since a running store moves its segments there.
    for (Archive archive : archives) {
      found.addAll(
          archive.between(
              origin.position(),
              limit,
              (damage, end) -> reached.put(end, "to " + end + ": " + damage)));
    }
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
    String gap = gapAfter(end);
    return new Result(
        verify(chain, end), gap == null && ends.contains(at(chain, end)) && end <= limit, gap);
  }

  private LogPoint at(List<SegmentFile> chain, long end) {
    return chain.isEmpty() ? origin : chain.get(chain.size() - 1).segment().at(end);
  }

  private LogTail verify(List<SegmentFile> chain, long end) {
    return LogTail.verify(chain, origin.position(), Math.min(end, limit), true, LogTail::rethrow);
  }

  private @Nullable String gapAfter(long end) {
    Map.Entry<Long, String> beyond = reached.higherEntry(end);
    if (beyond != null) {
      return "The log has a gap from position %s %s. Give the directory that has the missing log, or restore to position %1$s"
          .formatted(end, beyond.getValue());
    }
    return hiddenEnd == null
        ? null
        : "The log has a gap from position %s to an unknown end: %s. Leave out that directory, or restore to position %1$s"
            .formatted(end, hiddenEnd.getMessage());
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
