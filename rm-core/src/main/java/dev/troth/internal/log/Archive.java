package dev.troth.internal.log;

import dev.troth.InvalidStateException;
import dev.troth.StoreDamagedException;
import dev.troth.UnsupportedFormatException;
import dev.troth.internal.io.Disk;
import dev.troth.internal.io.Volume;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Copies of one timeline's log. A file's name says which positions it holds, and only what is
 * durable in the store is ever copied, so no two files disagree. A copy of the store's directory
 * has the same id and timeline and a log of its own; its segments' salts tell the two apart. For
 * one thread at a time.
 */
public final class Archive {
  private final Disk disk;
  private final UUID storeId;
  private final String prefix;
  private final Pattern names;

  private record Entry(String name, long start, long end) {}

  public Archive(Disk disk, UUID storeId, long timeline) {
    this.disk = disk;
    this.storeId = storeId;
    this.prefix = "troth-%s-%016x-".formatted(storeId, timeline);
    this.names = Pattern.compile(prefix + "(\\d{18})-(\\d{18})\\.log");
  }

  /** Refuses a store, whose log ends at {@code position}, if another log would mix with it here. */
  public void admit(Volume store, long position) {
    Volume volume = volume();
    List<Entry> entries = entries(volume);
    Stretch.inStore(store, storeId, position).forEach(own -> refuseRivals(volume, entries, own));
    for (Entry entry : entries) {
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
    List<Entry> copies = entries.stream().filter(entry -> entry.start == stretch.start()).toList();
    byte[] image = stretch.file().image(stretch.end());
    long end = stretch.file().segment().reach(image);
    if (end < stretch.end()) {
      System.getLogger("dev.troth")
          .log(
              System.Logger.Level.ERROR,
              stretch.file().describe()
                  + " is damaged at position "
                  + end
                  + ", which leaves a gap in the archive. Take a new backup");
    }
    if (stretch.start() < end && copies.stream().allMatch(copy -> copy.end < end)) {
      volume.create(
          String.format(Locale.ROOT, "%s%018d-%018d.log", prefix, stretch.start(), end), image);
      copies.forEach(copy -> volume.delete(copy.name));
    } else {
      volume.forceDirectory(); // An earlier attempt may have got no further than the name.
    }
  }

  private void refuseRivals(Volume volume, List<Entry> entries, Stretch stretch) {
    for (Entry entry : entries) {
      long from = Math.max(entry.start, stretch.start());
      if (from < Math.min(entry.end, stretch.end())
          && !isCopy(volume, entry, stretch.file().segment())) {
        throw new InvalidStateException(
            volume.describe(entry.name)
                + " holds another log than this store's from position "
                + from
                + ", so a copy of the store uses the same archive. Give each an archive of its own");
      }
    }
  }

  private boolean isCopy(Volume volume, Entry entry, Segment segment) {
    try {
      return entry.start == segment.start()
          && SegmentFile.read(volume, entry.name, storeId).segment().equals(segment);
    } catch (StoreDamagedException e) {
      return true; // It is of no use to any store, and a sound copy may replace it.
    } catch (UnsupportedFormatException e) {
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
                    name.group(), Long.parseLong(name.group(1)), Long.parseLong(name.group(2))))
        .toList();
  }
}
