package dev.troth.internal.log;

import dev.troth.InvalidStateException;
import dev.troth.StorageException;
import dev.troth.StoreDamagedException;
import dev.troth.internal.io.Disk;
import dev.troth.internal.io.Volume;
import dev.troth.internal.io.VolumeFile;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.ObjLongConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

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
    Segment segment = own.segment();
    List<Entry> copies = entries.stream().filter(entry -> entry.salt == segment.salt()).toList();
    long sound = own.reach(stretch.end());
    long archived =
        copies.stream()
            .mapToLong(copy -> readBack(new SegmentFile(volume, copy.name, segment), copy.end))
            .reduce(stretch.start(), Math::max);
    if (Math.max(sound, archived) < stretch.end()) {
      System.getLogger("dev.troth")
          .log(
              System.Logger.Level.ERROR,
              own.describe()
                  + " is damaged at position "
                  + sound
                  + ", which leaves a gap in the archive. Take a new backup");
    }
    if (sound > archived) {
      copy(volume, own, sound);
      copies.stream().filter(copy -> copy.end < sound).forEach(copy -> volume.delete(copy.name));
    } else {
      volume.forceDirectory(); // An earlier attempt may have got no further than the name.
    }
  }

  /** The original and earlier copies are deleted next, so a copy is read back before it counts. */
  private void copy(Volume volume, SegmentFile original, long end) {
    Segment segment = original.segment();
    String name =
        String.format(
            Locale.ROOT, "%s%018d-%016x-%018d.log", prefix, segment.start(), segment.salt(), end);
    // A copy of the store may be creating the same name.
    String draft = name + "." + UUID.randomUUID() + Volume.UNFINISHED;
    try (VolumeFile from = original.open();
        VolumeFile to = volume.open(draft, Disk.Access.CREATE)) {
      to.write(0, segment.header(storeId), 0, Segment.HEADER);
      to.copy(from, Segment.HEADER, segment.offset(end));
      to.force();
    }
    SegmentFile written = new SegmentFile(volume, draft, segment);
    long sound = readBack(written, end);
    if (sound < end) {
      throw new StorageException(
          "Cannot archive " + original.describe() + ": its copy does not read back whole",
          written.damaged(sound, "is bad"));
    }
    volume.publish(name, draft);
  }

  /** Returns the position up to which a copy is sound, whatever its name says. */
  private long readBack(SegmentFile copy, long end) {
    try (VolumeFile file = copy.open()) {
      return Arrays.equals(file.read(0, Segment.HEADER), copy.segment().header(storeId))
          ? copy.reach(end)
          : copy.segment().start();
    } catch (StorageException e) {
      return copy.segment().start();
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

  /**
   * Lists what is sound of the files that have any of the log between two positions. Each damaged
   * or unreadable one is described to {@code onDamage}, with the end that it should have.
   */
  List<Stretch> between(long from, long to, ObjLongConsumer<String> onDamage) {
    Volume volume = volume();
    List<Stretch> sound = new ArrayList<>();
    for (Entry entry : entriesWithoutHoles(volume)) {
      if (entry.end > from && entry.start < to) {
        try {
          SegmentFile file = readHeader(volume, entry);
          long end = file.reach(from, entry.end);
          sound.add(new Stretch(file, end));
          if (end < entry.end) {
            onDamage.accept(file.damaged(end, "is bad").getMessage(), entry.end);
          }
        } catch (StoreDamagedException | StorageException e) {
          onDamage.accept(e.getMessage(), entry.end);
        }
      }
    }
    return sound;
  }

  boolean isEmpty() {
    return entriesWithoutHoles(volume()).isEmpty();
  }

  /**
   * A listing may miss the files that a running store adds or replaces meanwhile. The store
   * archives in order, so a second listing has whatever the first missed before its end.
   */
  private Collection<Entry> entriesWithoutHoles(Volume volume) {
    Map<String, Entry> found = new LinkedHashMap<>();
    entries(volume).forEach(entry -> found.put(entry.name, entry));
    long end = found.values().stream().mapToLong(Entry::end).max().orElse(Long.MAX_VALUE);
    for (Entry entry : entries(volume)) {
      if (entry.start <= end) {
        found.put(entry.name, entry);
      }
    }
    return found.values();
  }

  private SegmentFile readHeader(Volume volume, Entry entry) {
    Segment named = new Segment(0, entry.start, entry.salt, 0, 0);
    try (VolumeFile file = new SegmentFile(volume, entry.name, named, List.of(this)).open()) {
      return new SegmentFile(volume, entry.name, Segment.read(file, storeId), List.of(this));
    }
  }

  /**
   * Opens the longest copy of a segment, in place of a file that is gone, or returns null if there
   * is none. A store deletes a segment or a copy only after it has archived at least as much.
   */
  @Nullable VolumeFile openSuccessor(String gone, long salt) {
    Volume volume = volume();
    Set<String> tried = new HashSet<>(Set.of(gone));
    while (true) {
      Optional<Entry> longest =
          entriesWithoutHoles(volume).stream()
              .filter(entry -> entry.salt == salt)
              .max(Comparator.comparingLong(Entry::end));
      if (longest.isEmpty() || !tried.add(longest.get().name)) {
        return null;
      }
      try {
        return volume.open(longest.get().name, Disk.Access.READ);
      } catch (StorageException e) {
        if (!Volume.isMissingFile(e)) {
          throw e;
        }
      }
    }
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
