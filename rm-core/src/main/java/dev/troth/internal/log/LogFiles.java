package dev.troth.internal.log;

import dev.troth.StorageException;
import dev.troth.internal.io.Cleanup;
import dev.troth.internal.io.Disk;
import dev.troth.internal.io.Volume;
import java.security.SecureRandom;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.UUID;
import java.util.concurrent.ConcurrentLinkedQueue;

/** The segments of a log that is being written. One thread writes at a time, and any may trim. */
final class LogFiles implements AutoCloseable {
  private static final System.Logger LOGGER = System.getLogger("dev.troth");
  private static final SecureRandom SALTS = new SecureRandom();
  private static final byte[] NOTHING = {};

  private final Volume volume;
  private final UUID storeId;
  private final int segmentBytes;

  /** The finished segments' names, each with the position at which it ends, oldest first. */
  private final Queue<Map.Entry<String, Long>> finished = new ConcurrentLinkedQueue<>();

  private SegmentWriter writer;

  /** Begins a log at {@code position}, and deletes all that an earlier one left. */
  LogFiles(Volume volume, UUID storeId, long position, long segmentBytes) {
    this.volume = volume;
    this.storeId = storeId;
    this.segmentBytes = (int) Math.min(segmentBytes, Segment.MAX_BYTES);
    List<Long> old = Segment.numbers(volume.list());
    writer = create(old.isEmpty() ? 1 : old.get(old.size() - 1) + 1, position);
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

  private void rotate() {
    long end = writer.end();
    writer.force();
    SegmentWriter next = create(writer.segment().number() + 1, end);
    String name = writer.segment().name();
    try (SegmentWriter full = writer) {
      writer = next;
      full.append(RecordHeader.Kind.SEAL, NOTHING, 0);
      full.force();
    }
    finished.add(Map.entry(name, end));
  }

  private SegmentWriter create(long number, long start) {
    Segment segment = new Segment(number, start, SALTS.nextLong());
    volume.create(segment.name(), segment.header(storeId));
    return new SegmentWriter(segment, volume.open(segment.name(), Disk.Access.WRITE), segmentBytes);
  }

  /** Deletes the segments that end at or before {@code position}. One caller at a time. */
  void trim(long position) {
    try {
      while (!finished.isEmpty() && finished.element().getValue() <= position) {
        volume.delete(finished.element().getKey());
        finished.remove();
      }
    } catch (StorageException e) {
      LOGGER.log(System.Logger.Level.WARNING, "The log could not be trimmed, and stays for now", e);
    }
  }

  /** Closes and deletes the whole log. */
  void discard() {
    close();
    finished.add(Map.entry(writer.segment().name(), writer.end()));
    trim(writer.end());
  }

  @Override
  public void close() {
    writer.close();
  }
}
