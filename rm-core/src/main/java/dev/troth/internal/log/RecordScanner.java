package dev.troth.internal.log;

import dev.troth.StoreDamagedException;
import dev.troth.internal.io.Bytes;
import dev.troth.internal.io.Disk;
import dev.troth.internal.io.Volume;
import dev.troth.internal.io.VolumeFile;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads records in order across segments, and decides what a bad one means:
 *
 * <table>
 *   <caption>A record that is missing or fails its checksum</caption>
 *   <tr><td>A later segment exists<td>Damage: this one was forced first
 *   <tr><td>A later record says that it was forced<td>Damage
 *   <tr><td>Otherwise<td>A torn tail: the log ends here
 * </table>
 */
final class RecordScanner {
  private static final int MAX_FILE = Segment.MAX_BYTES + 2 * RecordHeader.MAX_PAYLOAD;

  private final Volume volume;
  private final List<Segment> segments;
  private int current = -1;
  private byte[] image = {};
  private long position;
  private byte[] payload = {};

  /** Begins at {@code position}, which lies in the first of the segments. */
  RecordScanner(Volume volume, List<Segment> segments, long position) {
    this.volume = volume;
    this.segments = segments;
    this.position = position;
    enterNextSegment();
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
    while (!inNewestSegment() && segments.get(current + 1).start() == position) {
      enterNextSegment();
    }
    RecordHeader header = headerAt(position);
    if (header == null || !readPayload(header)) {
      if (!inNewestSegment() || laterRecordSaysForced()) {
        throw damaged("is bad although it was forced to disk");
      }
      return null;
    }
    if (header.kind() == RecordHeader.Kind.SEAL) {
      throw damaged(
          "says that the log goes on in "
              + Segment.name(segment().number() + 1)
              + ", which is missing");
    }
    position += RecordHeader.SIZE + header.length();
    return header.kind();
  }

  /** Returns the error for the record at the present position. */
  StoreDamagedException damaged(String detail) {
    return new StoreDamagedException(
        volume.describe(segment().name())
            + " is damaged: the record at offset "
            + segment().offset(position)
            + " "
            + detail);
  }

  private boolean readPayload(RecordHeader header) {
    int start = (int) segment().offset(position) + RecordHeader.SIZE;
    if (start + header.length() > image.length
        || Bytes.checksum(image, start, header.length()) != header.payloadChecksum()) {
      return false;
    }
    payload = Arrays.copyOfRange(image, start, start + header.length());
    return true;
  }

  private boolean laterRecordSaysForced() {
    for (long later = position + 1; segment().offset(later) < image.length; later++) {
      RecordHeader header = headerAt(later);
      if (header != null && later - header.unforced() > position) {
        return true;
      }
    }
    return false;
  }

  private @Nullable RecordHeader headerAt(long at) {
    long offset = segment().offset(at);
    return offset < 0 || offset >= image.length
        ? null
        : RecordHeader.read(image, (int) offset, segment().salt(), at);
  }

  private void enterNextSegment() {
    current++;
    try (VolumeFile file = volume.open(segment().name(), Disk.Access.READ)) {
      image = file.read(0, (int) Math.min(file.size(), MAX_FILE));
    }
  }

  private boolean inNewestSegment() {
    return current == segments.size() - 1;
  }

  private Segment segment() {
    return segments.get(current);
  }
}
