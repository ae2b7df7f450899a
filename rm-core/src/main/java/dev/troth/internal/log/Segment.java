package dev.troth.internal.log;

import dev.troth.internal.io.Bytes;
import dev.troth.internal.io.FileHeader;
import dev.troth.internal.io.VolumeFile;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * One file of the log, as its header describes it.
 *
 * @param number its place among the segments, and its name
 * @param start the position of its first record, which is where the log before it ended
 * @param salt random, and part of each record's checksum, so that no old record passes for new
 * @param timeline which history of the store it belongs to
 * @param saltBefore that of the {@link LogPoint} at which it starts
 */
record Segment(long number, long start, long salt, long timeline, long saltBefore) {
  static final int HEADER = FileHeader.SIZE + 5 * Long.BYTES + Integer.BYTES;

  /** A segment takes records until it has this many bytes, at most. */
  static final int MAX_BYTES = 16 << 20;

  /** What an archived file's name can hold, and far from where sums of positions overflow. */
  static final long MAX_POSITION = 999_999_999_999_999_999L;

  private static final int SALT = FileHeader.SIZE + 2 * Long.BYTES;
  private static final int CHECKED = HEADER - Integer.BYTES;
  private static final Pattern NAME = Pattern.compile("troth-(\\d{12})\\.log");

  static String name(long number) {
    return String.format(Locale.ROOT, "troth-%012d.log", number);
  }

  /** Returns the numbers of the segments among these files, lowest first. */
  static List<Long> numbers(List<String> files) {
    return files.stream()
        .map(NAME::matcher)
        .filter(Matcher::matches)
        .map(name -> Long.valueOf(name.group(1)))
        .sorted()
        .toList();
  }

  static Segment read(VolumeFile file, UUID storeId) {
    UUID owner = FileHeader.LOG.read(file);
    if (!owner.equals(storeId)) {
      throw file.damaged(
          "it belongs to store " + owner + ", and the data file to store " + storeId);
    }
    byte[] bytes = file.read(0, HEADER);
    if (bytes.length < HEADER
        || Bytes.getInt(bytes, CHECKED) != Bytes.checksum(bytes, 0, CHECKED)) {
      throw file.damaged("the header at offset " + FileHeader.SIZE + " fails its checksum");
    }
    ByteBuffer header = ByteBuffer.wrap(bytes).position(FileHeader.SIZE);
    Segment segment =
        new Segment(
            header.getLong(),
            header.getLong(),
            header.getLong(),
            header.getLong(),
            header.getLong());
    if (segment.start < 0 || segment.start > MAX_POSITION) {
      throw file.damaged(
          "its header is that of segment " + segment.number + " at position " + segment.start);
    }
    return segment;
  }

  byte[] header(UUID storeId) {
    ByteBuffer header = ByteBuffer.allocate(HEADER).put(FileHeader.LOG.encode(storeId));
    header.putLong(number).putLong(start).putLong(salt).putLong(timeline).putLong(saltBefore);
    return header.putInt(Bytes.checksum(header.array(), 0, CHECKED)).array();
  }

  /** Returns whether a file's header has this segment's salt. */
  boolean begins(VolumeFile file) {
    byte[] stored = file.read(SALT, Long.BYTES);
    return stored.length == Long.BYTES && Bytes.getLong(stored, 0) == salt;
  }

  String name() {
    return name(number);
  }

  /** Returns the point at a position from its start to its end. */
  LogPoint at(long position) {
    return new LogPoint(position, position > start ? salt : saltBefore);
  }

  /** Returns where in the file a position lies. */
  long offset(long position) {
    return HEADER + position - start;
  }
}
