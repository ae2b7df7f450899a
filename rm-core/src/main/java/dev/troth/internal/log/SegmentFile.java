package dev.troth.internal.log;

import dev.troth.StorageException;
import dev.troth.StoreDamagedException;
import dev.troth.internal.io.Cleanup;
import dev.troth.internal.io.Disk;
import dev.troth.internal.io.Volume;
import dev.troth.internal.io.VolumeFile;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A segment where it lies: among a store's files, or under another name in an archive.
 *
 * @param archives where to look for another copy, if a running store has deleted this one
 */
record SegmentFile(Volume volume, String name, Segment segment, List<Archive> archives) {

  SegmentFile(Volume volume, String name, Segment segment) {
    this(volume, name, segment, List.of());
  }

  SegmentFile orIn(List<Archive> others) {
    return new SegmentFile(volume, name, segment, others);
  }

  /** Reads the header of a store's own segment. */
  static SegmentFile read(Volume volume, long number, UUID storeId) {
    SegmentFile file = read(volume, Segment.name(number), storeId);
    if (file.segment.number() != number) {
      throw new StoreDamagedException(
          file.describe() + " is damaged: its header is that of segment " + file.segment.number());
    }
    return file;
  }

  static SegmentFile read(Volume volume, String name, UUID storeId) {
    try (VolumeFile file = volume.open(name, Disk.Access.READ)) {
      return new SegmentFile(volume, name, Segment.read(file, storeId));
    }
  }

  VolumeFile open() {
    VolumeFile file;
    try {
      file = volume.open(name, Disk.Access.READ);
    } catch (StorageException e) {
      VolumeFile copy = Volume.isMissingFile(e) ? openCopy() : null;
      if (copy == null) {
        throw e;
      }
      return copy;
    }
    try {
      // A store that was closed and opened again gives its new segments the old names.
      VolumeFile copy = archives.isEmpty() || segment.begins(file) ? null : openCopy();
      if (copy == null) {
        return file;
      }
      file.close();
      return copy;
    } catch (RuntimeException | Error e) {
      Cleanup.after(e, file);
      throw e;
    }
  }

  private @Nullable VolumeFile openCopy() {
    for (Archive archive : archives) {
      VolumeFile copy = archive.openSuccessor(name, segment.salt());
      if (copy != null) {
        return copy;
      }
    }
    return null;
  }

  /** Returns the error for the record at a position. */
  StoreDamagedException damaged(long position, String detail) {
    return new StoreDamagedException(
        describe()
            + " is damaged: the record at offset "
            + segment.offset(position)
            + " "
            + detail);
  }

  /** Names the file in a message. */
  String describe() {
    return volume.describe(name);
  }

  /** Returns the position after the last good record that ends at or before {@code limit}. */
  long reach(long limit) {
    return reach(segment.start(), limit);
  }

  /** Like {@link #reach(long)}, and passes over damage before the position that is needed first. */
  long reach(long needed, long limit) {
    try (SegmentReader reader = new SegmentReader(this, limit)) {
      long end = reader.reach(segment.start());
      if (end >= needed) {
        return end;
      }
      long resumed = reader.reach(needed);
      return resumed > needed ? resumed : end;
    }
  }
}
