package dev.troth.internal.log;

import dev.troth.InvalidStateException;
import dev.troth.StorageException;
import dev.troth.internal.io.Disk;
import dev.troth.internal.io.Volume;
import dev.troth.internal.io.VolumeFile;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Copies of one timeline's log. A file's name says which segment it is of and which positions it
 * holds, and only what is durable in the store is ever copied, so no two files of one store
 * disagree. A copy of the store's directory is refused once its log meets another. Nothing locks
 * the archive, so both may get in at the same moment, but neither replaces a file of the other. For
 * one thread at a time.
 */
public final class Archive {
  private final Disk disk;
  private final UUID storeId;
  private final String prefix;
  private final Pattern names;

  private record Entry(String name, long start, long salt, long end) {}

  public Archive(Disk disk, UUID storeId, long timeline) {
    this.disk = disk;
    this.storeId = storeId;
    this.prefix = "troth-%s-%016x-".formatted(storeId, timeline);
    this.names = Pattern.compile(prefix + "(\\d{18})-([0-9a-f]{16})-(\\d{18})\\.log");
  }

  /** Refuses a store, whose log has this end, if another log would mix with it here. */
  public void admit(Volume store, LogPoint end) {
    Volume volume = volume();
    List<Entry> entries = entries(volume);
    long position = end.position();
    Stretch.inStore(store, storeId, position).forEach(own -> refuseRivals(volume, entries, own));
    for (Entry entry : entries) {
      refuseRival(volume, entry, end);
      if (entry.end > position) {
        throw new InvalidStateException(
            volume.describe(entry.name)
                + " holds log beyond this store's end at position "
                + position
                + ", so the store is an old copy. Restore a backup instead, or give it an archive of its own");
      }
    }
  }

  /** Copies what is sound of a stretch unless it is there, and deletes shorter copies of it. */
  void store(Stretch stretch) {
    Volume volume = volume();
    List<Entry> entries = entries(volume);
    refuseRivals(volume, entries, stretch);
    volume.list().stream()
        .filter(name -> name.startsWith(prefix) && name.endsWith(Volume.UNFINISHED))
        .forEach(volume::delete);
    SegmentFile own = stretch.file();
    long salt = own.segment().salt();
    List<Entry> copies = entries.stream().filter(entry -> entry.salt == salt).toList();
    long end = own.reach(stretch.end());
    if (end < stretch.end()) {
      System.getLogger("dev.troth")
          .log(
              System.Logger.Level.ERROR,
              own.describe()
                  + " is damaged at position "
                  + end
                  + ", which leaves a gap in the archive. Take a new backup");
    }
    String name =
        String.format(Locale.ROOT, "%s%018d-%016x-%018d.log", prefix, stretch.start(), salt, end);
    if (stretch.start() < end
        && copies.stream()
            .noneMatch(
                copy ->
                    copy.end > end || (copy.end == end && isSound(volume, copy, own.segment())))) {
      volume.copyShared(own.volume(), own.name(), own.segment().offset(end), name);
      copies.stream().filter(copy -> copy.end < end).forEach(copy -> volume.delete(copy.name));
    } else {
      volume.forceDirectory(); // An earlier attempt may have got no further than the name.
    }
  }

  /** The last point that two logs both hold decides for all before it. */
  private static void refuseRivals(Volume volume, List<Entry> entries, Stretch own) {
    for (Entry entry : entries) {
      if (entry.end >= own.start()) {
        refuseRival(volume, entry, own.file().segment().at(Math.min(entry.end, own.end())));
      }
    }
  }

  private static void refuseRival(Volume volume, Entry entry, LogPoint own) {
    if (entry.start < own.position() && own.position() <= entry.end && entry.salt != own.salt()) {
      throw new InvalidStateException(
          volume.describe(entry.name)
              + " holds another log than this store's up to position "
              + own.position()
              + ", so a copy of the store uses the same archive."
              + " Give this one an archive of its own, and take a new backup");
    }
  }

  /** The store may be about to delete its segment, so a name alone is not trusted. */
  private boolean isSound(Volume volume, Entry copy, Segment segment) {
    try (VolumeFile file = volume.open(copy.name, Disk.Access.READ)) {
      return Arrays.equals(file.read(0, Segment.HEADER), segment.header(storeId))
          && new SegmentFile(volume, copy.name, segment).reach(copy.end) == copy.end;
    } catch (StorageException e) {
      return false;
    }
  }

  /** Lists the stretches that have any of the log between two positions. */
  List<Stretch> between(long from, long to) {
    Volume volume = volume();
    return entries(volume).stream()
        .filter(entry -> entry.end > from && entry.start < to)
        .map(entry -> new Stretch(SegmentFile.read(volume, entry.name, storeId), entry.end))
        .toList();
  }

  /** Each use has a volume of its own, since a failed copy is made anew and harms nothing. */
  private Volume volume() {
    return new Volume(disk, "A copy to the archive");
  }

  private List<Entry> entries(Volume volume) {
    return volume.list().stream()
        .map(names::matcher)
        .filter(Matcher::matches)
        .map(
            name ->
                new Entry(
                    name.group(),
                    Long.parseLong(name.group(1)),
                    Long.parseUnsignedLong(name.group(2), 16),
                    Long.parseLong(name.group(3))))
        .toList();
  }
}
