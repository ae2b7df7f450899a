package dev.troth.internal.log;

import dev.troth.StoreDamagedException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads records in order across segments, and decides what a bad one means:
 *
 * <table>
 *   <caption>A record that is missing or fails its checksum</caption>
 *   <tr><td>A later segment exists<td>Damage: this one was forced first
 *   <tr><td>A later record says that it was forced<td>Damage
 *   <tr><td>The segment was sealed before it<td>Damage: the next segment is lost
 *   <tr><td>Otherwise<td>A torn tail: the log ends here
 * </table>
 */
final class RecordScanner implements AutoCloseable {
  private final List<SegmentFile> segments;
  private final long start;
  private int current;
  private SegmentReader reader;
  private long position;
  private byte[] payload = {};

  /** Begins at {@code start}, which lies in the first of the segments. */
  RecordScanner(List<SegmentFile> segments, long start) {
    this.segments = segments;
    this.start = start;
    this.position = start;
    this.reader = new SegmentReader(segments.get(0), Long.MAX_VALUE);
  }

  /** Returns the position after the last record that was read. */
  long position() {
    return position;
  }

  byte[] payload() {
    return payload;
  }

  /** Reads a record and returns its kind, or null at the end of the log. */
  RecordHeader.@Nullable Kind next() {
    while (!inNewestSegment() && segments.get(current + 1).segment().start() == position) {
      SegmentReader finished = reader;
      reader = new SegmentReader(segments.get(current + 1), Long.MAX_VALUE);
      current++;
      finished.close();
    }
    RecordHeader header = reader.headerAt(position);
    byte[] read = header == null ? null : reader.payloadAt(position, header);
    if (header == null || read == null) {
      if (!inNewestSegment() || laterRecordSaysForced()) {
        throw damaged("is bad although it was forced to disk");
      }
      if (position == start) {
        // The scan may have begun past this segment's seal, if the one that it needs is lost.
        long reach = reader.reach(segment().start());
        refuseSeal(reader.headerAt(reach), reach);
      }
      return null;
    }
    refuseSeal(header, position);
    payload = read;
    position += RecordHeader.SIZE + header.length();
    return header.kind();
  }

  /** Returns the error for the record at the present position. */
  StoreDamagedException damaged(String detail) {
    return segments.get(current).damaged(position, detail);
  }

  /** A seal is never read while the segment after it is there. */
  private void refuseSeal(@Nullable RecordHeader header, long at) {
    if (header != null && header.kind() == RecordHeader.Kind.SEAL) {
      throw segments
          .get(current)
          .damaged(
              at,
              "says that the log goes on in "
                  + Segment.name(segment().number() + 1)
                  + ", which is missing or unreadable");
    }
  }

  private boolean laterRecordSaysForced() {
    for (long later = position + 1; reader.mayHold(later); later++) {
      RecordHeader header = reader.headerAt(later);
      if (header != null && later - header.unforced() > position) {
        return true;
      }
    }
    return false;
  }

  private boolean inNewestSegment() {
    return current == segments.size() - 1;
  }

  private Segment segment() {
    return segments.get(current).segment();
  }

  @Override
  public void close() {
    reader.close();
  }
}
