package dev.troth.internal.log;

import dev.troth.InvalidStateException;
import dev.troth.internal.io.Disk;
import dev.troth.internal.io.Volume;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Copies of one timeline's log. A file's name says which positions it holds, and only what is
 * durable in the store is ever copied, so no two files disagree. For one thread at a time.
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

  /** Refuses a store that is behind its archive: the two logs would mix. */
  public void requireNothingBeyond(long position) {
    Volume volume = volume();
    for (Entry entry : entries(volume)) {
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
    volume.list().stream()
        .filter(name -> name.startsWith(prefix) && name.endsWith(Volume.UNFINISHED))
        .forEach(volume::delete);
    List<Entry> copies =
        entries(volume).stream().filter(entry -> entry.start == stretch.start()).toList();
    byte[] image = stretch.file().image(stretch.end());
    long end = stretch.file().segment().reach(image);
    if (end < stretch.end()) {
      System.getLogger("dev.troth")
          .log(
              System.Logger.Level.ERROR,
              stretch.file().volume().describe(stretch.file().name())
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
