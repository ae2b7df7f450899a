package dev.troth.internal.log;

import dev.troth.internal.io.VolumeFile;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Reads the records of one segment through a window. A whole segment might not fit the heap that
 * wrote it.
 */
final class SegmentReader implements AutoCloseable {
  /** Several records, and less than the collector treats as a large object. */
  static final int WINDOW = 8 * RecordHeader.MAX_PAYLOAD;

  /** A full segment still takes the record that fills it, a mark and its seal. */
  private static final int MOST_BYTES = Segment.MAX_BYTES + 2 * RecordHeader.MAX_PAYLOAD;

  private final VolumeFile file;
  private final Segment segment;

  /** No byte is read from this offset on. It is lowered when a read comes back short. */
  private long limit;

  private byte[] window = {};
  private long windowOffset;

  /** Reads nothing beyond the position {@code end}. */
  SegmentReader(SegmentFile file, long end) {
    this.file = file.open();
    this.segment = file.segment();
    this.limit = Segment.HEADER + Math.min(Math.max(0, end - segment.start()), MOST_BYTES);
  }

  /** Returns false if the file is known to end before this position. */
  boolean mayHold(long position) {
    return segment.offset(position) < limit;
  }

  /** Returns null if no header was written for this position. */
  @Nullable RecordHeader headerAt(long position) {
    int at = find(position, RecordHeader.SIZE);
    return at < 0 ? null : RecordHeader.read(window, at, segment.salt(), position);
  }

  /** Returns null unless the payload after this header is whole. */
  byte @Nullable [] payloadAt(long position, RecordHeader header) {
    int at = findPayload(position, header);
    return at < 0 ? null : Arrays.copyOfRange(window, at, at + header.length());
  }

  /** Returns the position after the good records that begin at this one. */
  long reach(long from) {
    long position = from;
    while (true) {
      RecordHeader header = headerAt(position);
      if (header == null
          || header.kind() == RecordHeader.Kind.SEAL
          || findPayload(position, header) < 0) {
        return position;
      }
      position += RecordHeader.SIZE + header.length();
    }
  }

  private int findPayload(long position, RecordHeader header) {
    int at = find(position, RecordHeader.SIZE + header.length());
    return at >= 0 && header.matchesPayload(window, at) ? at + RecordHeader.SIZE : -1;
  }

  /** Returns where some bytes lie in the window, or -1 if the file does not have them all. */
  private int find(long position, int length) {
    long offset = segment.offset(position);
    if (offset < 0 || offset > limit - length) {
      return -1;
    }
    if (offset < windowOffset || offset + length > windowOffset + window.length) {
      int wanted = (int) Math.min(WINDOW, limit - offset);
      window = file.read(offset, wanted);
      windowOffset = offset;
      if (window.length < wanted) {
        limit = offset + window.length;
      }
    }
    return offset + length <= windowOffset + window.length ? (int) (offset - windowOffset) : -1;
  }

  @Override
  public void close() {
    file.close();
  }
}
