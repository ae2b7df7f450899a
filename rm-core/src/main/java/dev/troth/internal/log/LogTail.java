package dev.troth.internal.log;

import dev.troth.StoreDamagedException;
import dev.troth.internal.io.ByteReader;
import dev.troth.internal.io.Disk;
import dev.troth.internal.io.Volume;
import dev.troth.internal.io.VolumeFile;
import dev.troth.internal.page.DataFile;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The whole entries that follow a checkpoint, as open finds them. */
public final class LogTail {
  private final List<SegmentFile> segments;
  private final long start;
  private final long end;

  /** The position after the last record, which may be part of an unfinished entry. */
  private final long reach;

  private LogTail(List<SegmentFile> segments, long start, long end, long reach) {
    this.segments = segments;
    this.start = start;
    this.end = end;
    this.reach = reach;
  }

  /**
   * Verifies the records up to {@code limit}, all of which must be there if it is {@code whole}.
   */
  static LogTail verify(
      List<SegmentFile> segments,
      long start,
      long limit,
      boolean whole,
      Consumer<StoreDamagedException> onDamage) {
    if (segments.isEmpty()) {
      return new LogTail(segments, start, start, start);
    }
    RecordScanner scanner = new RecordScanner(segments, start);
    long end = start;
    try (scanner) {
      while (scanner.position() < limit) {
        RecordHeader.Kind kind = scanner.next();
        if (kind == null && whole) {
          throw scanner.damaged("is bad, and the log goes on after it");
        }
        if (kind == null) {
          break;
        }
        end =
            kind == RecordHeader.Kind.PART || scanner.position() > limit ? end : scanner.position();
      }
    } catch (StoreDamagedException e) {
      onDamage.accept(e);
    }
    return new LogTail(segments, start, end, scanner.position());
  }

  static void rethrow(StoreDamagedException damage) {
    throw damage;
  }

  /** Forces what an earlier writer may have left in the system's cache. */
  public static void forceNewest(Volume volume, Disk.Access access) {
    List<Long> numbers = Segment.numbers(volume.list());
    if (!numbers.isEmpty()) {
      try (VolumeFile file = volume.open(Segment.name(numbers.get(numbers.size() - 1)), access)) {
        file.force();
      }
    }
  }

  /** Returns whether any of these files is a segment of a log. */
  public static boolean existsAmong(List<String> files) {
    return !Segment.numbers(files).isEmpty();
  }

  /**
   * Refuses a segment of a later format or of another timeline, needed or not, since a writer
   * replays, archives or deletes them all. Damage is left to {@link #find}.
   */
  public static void refuseStrangers(Volume volume, UUID storeId, long timeline) {
    for (long number : Segment.numbers(volume.list())) {
      SegmentFile file;
      try {
        file = SegmentFile.read(volume, number, storeId);
      } catch (StoreDamagedException e) {
        continue;
      }
      if (file.segment().timeline() != timeline) {
        throw new StoreDamagedException(
            file.describe()
                + " belongs to another timeline than "
                + DataFile.NAME
                + ". A restored or salvaged store needs a directory without the old store's log");
      }
    }
  }

  /**
   * Finds and verifies the log from {@code start} on, and changes nothing.
   *
   * @param closed whether the store was closed at {@code start}, so that there need be no log
   */
  public static LogTail find(Volume volume, UUID storeId, long start, boolean closed) {
    return find(volume, storeId, start, closed, LogTail::rethrow);
  }

  /** Throws if damage, at or after a position, hides where the newest segment ends. */
  static void verifyEnd(Volume volume, UUID storeId, long position) {
    List<Long> numbers = Segment.numbers(volume.list());
    if (!numbers.isEmpty()) {
      SegmentFile newest = SegmentFile.read(volume, numbers.get(numbers.size() - 1), storeId);
      long start = Math.max(newest.segment().start(), position);
      verify(List.of(newest), start, Long.MAX_VALUE, false, LogTail::rethrow);
    }
  }

  /** Like {@link #find}, and ends the log at the first damage, which it describes. */
  public static LogTail findReadable(
      Volume volume, UUID storeId, long start, boolean closed, Consumer<String> losses) {
    return find(
        volume,
        storeId,
        start,
        closed,
        damage -> losses.accept("The rest of the log is lost: " + damage.getMessage()));
  }

  private static LogTail find(
      Volume volume,
      UUID storeId,
      long start,
      boolean closed,
      Consumer<StoreDamagedException> onDamage) {
    if (start > Segment.MAX_POSITION) {
      throw new StoreDamagedException(
          volume.describe(DataFile.NAME) + " is damaged: no log reaches its position " + start);
    }
    List<Long> numbers = Segment.numbers(volume.list());
    Deque<SegmentFile> needed = new ArrayDeque<>();
    for (int i = numbers.size() - 1; i >= 0 && !reachesBack(needed, start); i--) {
      try {
        SegmentFile file = SegmentFile.read(volume, numbers.get(i), storeId);
        if (closed && file.segment().start() < start) {
          break; // Close was deleting it, perhaps after its successors.
        }
        needed.addFirst(file);
      } catch (StoreDamagedException e) {
        onDamage.accept(e);
        needed.clear(); // Only the segments before it are of use.
      }
    }
    if (!reachesBack(needed, start) && !(closed && needed.isEmpty())) {
      onDamage.accept(missing(volume, start));
      needed.clear();
    }
    return verify(List.copyOf(needed), start, Long.MAX_VALUE, false, onDamage);
  }

  private static StoreDamagedException missing(Volume volume, long start) {
    return new StoreDamagedException(
        "The store in "
            + volume.location()
            + " is damaged: "
            + DataFile.NAME
            + " needs the log from position "
            + start
            + ", and no troth-*.log file holds that. Put the missing file back, or restore a backup");
  }

  private static boolean reachesBack(Deque<SegmentFile> segments, long position) {
    return !segments.isEmpty() && segments.getFirst().segment().start() <= position;
  }

  /** Returns the position after the last whole entry. */
  public long end() {
    return end;
  }

  /** Returns the point after the last whole entry, given the one before the first. */
  public LogPoint end(LogPoint from) {
    List<SegmentFile> used = used();
    return used.isEmpty() ? from : used.get(used.size() - 1).segment().at(end);
  }

  /** Refuses entries that a copy of the store logged, after it had parted from this one. */
  public void verifyFollows(LogPoint checkpoint) {
    Segment before = null;
    for (SegmentFile file : used()) {
      LogPoint joint = before == null ? checkpoint : before.at(file.segment().start());
      if (!file.segment().at(joint.position()).equals(joint)) {
        throw new StoreDamagedException(
            file.describe()
                + " does not follow this store's log at position "
                + joint.position()
                + ", so the directory mixes the files of two copies. Put back those of one");
      }
      before = file.segment();
    }
  }

  private List<SegmentFile> used() {
    return segments.stream().filter(file -> Math.max(start, file.segment().start()) < end).toList();
  }

  public long reach() {
    return reach;
  }

  /** Gives each entry in turn to {@code replayer}, which must read all of it. */
  public void replay(Consumer<ByteReader> replayer) {
    before(
        entry -> {
          replayer.accept(entry);
          entry.finish();
          return false;
        });
  }

  /** Returns the entries before the first that passes a test, which may read any part of each. */
  public LogTail before(Predicate<ByteReader> stop) {
    if (end == start) {
      return this;
    }
    try (RecordScanner scanner = new RecordScanner(segments, start)) {
      while (scanner.position() < end) {
        long position = scanner.position();
        RecordHeader.Kind first = scanner.next();
        if (first != RecordHeader.Kind.MARK) {
          ByteReader entry = new ByteReader(new Fragments(scanner, first), end - position);
          if (stop.test(entry)) {
            return new LogTail(segments, start, position, position);
          }
          entry.skipRest();
        }
      }
    }
    return this;
  }

  /** The payloads of one entry, whose first record the scanner has just read. */
  private static final class Fragments implements ByteReader.Source {
    private final RecordScanner scanner;
    private RecordHeader.@Nullable Kind kind;
    private boolean begun;

    Fragments(RecordScanner scanner, RecordHeader.@Nullable Kind first) {
      this.scanner = scanner;
      this.kind = first;
    }

    @Override
    public byte @Nullable [] next() {
      if (begun) {
        if (kind == RecordHeader.Kind.LAST) {
          return null;
        }
        kind = scanner.next();
      }
      begun = true;
      if (kind != RecordHeader.Kind.PART && kind != RecordHeader.Kind.LAST) {
        throw damaged("breaks off");
      }
      return scanner.payload();
    }

    @Override
    public StoreDamagedException damaged(String detail) {
      return scanner.damaged("follows an entry that " + detail);
    }
  }
}
