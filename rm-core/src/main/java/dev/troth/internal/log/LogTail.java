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
import org.jspecify.annotations.Nullable;

/** The whole entries that follow a checkpoint, as open finds them. */
public final class LogTail {
  private final Volume volume;
  private final List<Segment> segments;
  private final long start;
  private final long end;

  private LogTail(Volume volume, List<Segment> segments, long start) {
    this.volume = volume;
    this.segments = segments;
    this.start = start;
    this.end = segments.isEmpty() ? start : findEnd(new RecordScanner(volume, segments, start));
  }

  /** Returns whether any of these files is a segment of a log. */
  public static boolean existsAmong(List<String> files) {
    return !Segment.numbers(files).isEmpty();
  }

  /**
   * Finds and verifies the log from {@code start} on, and changes nothing.
   *
   * @param closed whether the store was closed at {@code start}, so that there need be no log
   */
  public static LogTail find(Volume volume, UUID storeId, long start, boolean closed) {
    List<Long> numbers = Segment.numbers(volume.list());
    Deque<Segment> needed = new ArrayDeque<>();
    for (int i = numbers.size() - 1; i >= 0 && !reachesBack(needed, start); i--) {
      try (VolumeFile file = volume.open(Segment.name(numbers.get(i)), Disk.Access.READ)) {
        Segment segment = Segment.read(file, numbers.get(i), storeId);
        if (closed && segment.start() < start) {
          break; // Close was deleting it, perhaps after its successors.
        }
        needed.addFirst(segment);
      }
    }
    if (!reachesBack(needed, start) && !(closed && needed.isEmpty())) {
      throw new StoreDamagedException(
          "The store in "
              + volume.location()
              + " is damaged: "
              + DataFile.NAME
              + " needs the log from position "
              + start
              + ", and no troth-*.log file holds that. Put the missing file back, or restore a backup");
    }
    return new LogTail(volume, List.copyOf(needed), start);
  }

  private static boolean reachesBack(Deque<Segment> segments, long position) {
    return !segments.isEmpty() && segments.getFirst().start() <= position;
  }

  private static long findEnd(RecordScanner scanner) {
    long end = scanner.position();
    for (var kind = scanner.next(); kind != null; kind = scanner.next()) {
      if (kind != RecordHeader.Kind.PART) {
        end = scanner.position();
      }
    }
    return end;
  }

  /** Returns the position after the last whole entry. */
  public long end() {
    return end;
  }

  /** Gives each entry in turn to {@code replayer}, which must read all of it. */
  public void replay(Consumer<ByteReader> replayer) {
    if (end == start) {
      return;
    }
    RecordScanner scanner = new RecordScanner(volume, segments, start);
    while (scanner.position() < end) {
      long remaining = end - scanner.position();
      RecordHeader.Kind first = scanner.next();
      if (first != RecordHeader.Kind.MARK) {
        ByteReader entry = new ByteReader(new Fragments(scanner, first), remaining);
        replayer.accept(entry);
        entry.finish();
      }
    }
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
