package dev.troth.internal.log;

import dev.troth.InvalidStateException;
import dev.troth.StorageException;
import dev.troth.internal.io.Cleanup;
import dev.troth.internal.io.Disk;
import dev.troth.internal.io.Volume;
import java.security.SecureRandom;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Stream;

/** The segments of a log that is being written. One thread writes at a time, and any may trim. */
final class LogFiles implements AutoCloseable {
  private static final System.Logger LOGGER = System.getLogger("dev.troth");
  private static final SecureRandom SALTS = new SecureRandom();
  private static final byte[] NOTHING = {};

  private final Volume volume;
  private final LogPlace place;
  private final int segmentBytes;

  /** The finished segments, oldest first. */
  private final Queue<Stretch> finished = new ConcurrentLinkedQueue<>();

  private volatile SegmentWriter writer;

  /** Begins a log at {@code start}, and deletes all that an earlier one left. */
  LogFiles(LogPlace place, LogPoint start, long segmentBytes) {
    this.volume = place.volume();
    this.place = place;
    this.segmentBytes = (int) Math.min(segmentBytes, Segment.MAX_BYTES);
    if (place.archive() != null) {
      Stretch.inStore(volume, place.storeId(), start.position()).forEach(this::archive);
    }
    List<Long> old = Segment.numbers(volume.list());
    writer = create(old.isEmpty() ? 1 : old.get(old.size() - 1) + 1, start);
    try {
      if (!old.isEmpty()) {
        // They may reach past this position, so they must never be seen again without this log.
        old.forEach(number -> volume.delete(Segment.name(number)));
        volume.forceDirectory();
      }
    } catch (RuntimeException e) {
      Cleanup.after(e, writer);
      throw e;
    }
  }

  long end() {
    return writer.end();
  }

  void append(byte[] fragment, int length, boolean last) {
    if (writer.isFull()) {
      rotate();
    }
    writer.append(last ? RecordHeader.Kind.LAST : RecordHeader.Kind.PART, fragment, length);
  }

  /** Forces all records, and appends one that says so. */
  void mark() {
    writer.force();
    writer.append(RecordHeader.Kind.MARK, NOTHING, 0);
  }

  void flush() {
    writer.flush();
  }

  void force() {
    writer.force();
  }

  /** For any thread. */
  void writeBehind() {
    writer.writeBehind();
  }

  private void rotate() {
    LogPoint end = writer.segment().at(writer.end());
    writer.force();
    SegmentWriter next = create(writer.segment().number() + 1, end);
    Stretch ended = newest();
    try (SegmentWriter full = writer) {
      writer = next;
      full.append(RecordHeader.Kind.SEAL, NOTHING, 0);
      full.force();
    }
    finished.add(ended);
  }

  private SegmentWriter create(long number, LogPoint start) {
    Segment segment =
        new Segment(number, start.position(), SALTS.nextLong(), place.timeline(), start.salt());
    volume.create(segment.name(), segment.header(place.storeId()));
    return new SegmentWriter(segment, volume.open(segment.name(), Disk.Access.WRITE), segmentBytes);
  }

  /**
   * Archives and deletes the segments that end at or before {@code position}. One caller at a time.
   */
  void trim(long position) {
    try {
      while (!finished.isEmpty() && finished.element().end() <= position) {
        archive(finished.element());
        volume.delete(finished.element().file().name());
        finished.remove();
      }
    } catch (StorageException | InvalidStateException e) {
      LOGGER.log(System.Logger.Level.WARNING, "The log could not be trimmed, and stays for now", e);
    }
  }

  /** Lists the whole log as it stands. For the writing thread. */
  List<Stretch> stretches() {
    return Stream.concat(finished.stream(), Stream.of(newest())).toList();
  }

  /** For the writing thread, and a position that no trim has passed. */
  LogPoint at(long position) {
    return stretches().stream()
        .filter(stretch -> position <= stretch.end())
        .findFirst()
        .orElseThrow()
        .file()
        .segment()
        .at(position);
  }

  void archive(Stretch stretch) {
    Archive archive = place.archive();
    if (archive != null) {
      archive.store(stretch);
    }
  }

  /** Returns the position at which the oldest segment begins. */
  long start() {
    Stretch oldest = finished.peek();
    return oldest == null ? writer.segment().start() : oldest.start();
  }

  private Stretch newest() {
    return new Stretch(
        new SegmentFile(volume, writer.segment().name(), writer.segment()), writer.end());
  }

  /** Closes and deletes the whole log. */
  void discard() {
    close();
    finished.add(newest());
    trim(writer.end());
  }

  @Override
  public void close() {
    writer.close();
  }
}
