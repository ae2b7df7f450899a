package dev.troth.testing;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.random.RandomGenerator;

/**
 * A file as the system's cache has it and as the disk has it. Sectors are never changed, only
 * replaced, so a copy of the file shares them. Guarded by its disk.
 */
final class SimulatedFile {
  static final int SECTOR = 512;

  private static final byte[] ZEROS = new byte[SECTOR];

  private byte[][] cached = {};
  private byte[][] stored = {};
  private long length;

  /** The length at the last force, and each one since. */
  private final List<Long> lengths = new ArrayList<>(List.of(0L));

  /** By sector, what has been written since the last force. */
  private final NavigableMap<Integer, List<Write>> unforced = new TreeMap<>();

  int handles;

  /** A sector's content after a write to the bytes from {@code from} up to {@code to}. */
  private static final class Write {
    final byte[] content;
    final int from;
    final int to;

    Write(byte[] content, int from, int to) {
      this.content = content;
      this.from = from;
      this.to = to;
    }
  }

  long length() {
    return length;
  }

  int read(long position, byte[] into, int offset, int wanted) {
    int total = (int) Math.max(0, Math.min(wanted, length - position));
    for (int done = 0; done < total; ) {
      int from = (int) ((position + done) % SECTOR);
      int count = Math.min(total - done, SECTOR - from);
      System.arraycopy(
          get(cached, (int) ((position + done) / SECTOR)), from, into, offset + done, count);
      done += count;
    }
    return total;
  }

  void write(long position, byte[] source, int offset, int total) {
    for (int done = 0; done < total; ) {
      int sector = (int) ((position + done) / SECTOR);
      int from = (int) ((position + done) % SECTOR);
      int count = Math.min(total - done, SECTOR - from);
      byte[] content = get(cached, sector).clone();
      System.arraycopy(source, offset + done, content, from, count);
      cached = with(cached, sector, content);
      unforced
          .computeIfAbsent(sector, unused -> new ArrayList<>(1))
          .add(new Write(content, from, from + count));
      done += count;
    }
    if (total > 0 && position + total > length) {
      resize(position + total);
    }
  }

  void truncate(long newLength) {
    if (newLength < length) {
      write(newLength, new byte[(int) (length - newLength)], 0, (int) (length - newLength));
      resize(newLength);
    }
  }

  void force() {
    unforced.keySet().forEach(sector -> stored = with(stored, sector, cached[sector]));
    unforced.clear();
    lengths.subList(0, lengths.size() - 1).clear();
  }

  /**
   * Does as Linux does: some sectors land, and the rest count as clean although they never will.
   * Those either stay readable in the cache or drop out of it.
   */
  void failForce(RandomGenerator random) {
    boolean evict = random.nextBoolean();
    for (int sector : unforced.keySet()) {
      if (random.nextBoolean()) {
        stored = with(stored, sector, cached[sector]);
      } else if (evict) {
        cached[sector] = get(stored, sector);
      }
    }
    unforced.clear();
  }

  /** Returns the file as a power cut might leave it. */
  SimulatedFile survivor(RandomGenerator random) {
    SimulatedFile file = new SimulatedFile();
    file.stored = stored.clone();
    // Losing little and losing much find different faults.
    double loss = List.of(0.0, 0.02, 0.3, 0.7, 1.0).get(random.nextInt(5));
    unforced.forEach(
        (sector, writes) ->
            file.stored =
                with(
                    file.stored,
                    sector,
                    random.nextDouble() < loss ? stale(sector, writes, random) : cached[sector]));
    file.length = random.nextBoolean() ? length : lengths.get(random.nextInt(lengths.size()));
    if (file.length > lengths.get(0) && random.nextInt(8) == 0) {
      file.length = random.nextLong(lengths.get(0), file.length);
    }
    int sectors = (int) (file.length / SECTOR);
    byte[] last =
        Arrays.copyOf(
            Arrays.copyOf(get(file.stored, sectors), (int) (file.length % SECTOR)), SECTOR);
    file.stored = with(Arrays.copyOf(file.stored, sectors), sectors, last);
    file.cached = file.stored.clone();
    file.lengths.set(0, file.length);
    return file;
  }

  /**
   * Returns a sector as it was before one of its writes, or with that write torn: from some point
   * on, the bytes that it changes are old or noise.
   */
  private byte[] stale(int sector, List<Write> writes, RandomGenerator random) {
    int index = random.nextInt(writes.size());
    byte[] before = index == 0 ? get(stored, sector) : writes.get(index - 1).content;
    if (random.nextInt(4) > 0) {
      return before;
    }
    Write write = writes.get(index);
    byte[] torn = write.content.clone();
    int at = random.nextInt(write.from, write.to);
    byte[] rest = random.nextBoolean() ? before : Tables.noise(at, SECTOR);
    for (int i = at; i < write.to; i++) {
      torn[i] = torn[i] == before[i] ? torn[i] : rest[i];
    }
    return torn;
  }

  private void resize(long newLength) {
    length = newLength;
    lengths.add(newLength);
  }

  private static byte[] get(byte[][] sectors, int sector) {
    return sector < sectors.length && sectors[sector] != null ? sectors[sector] : ZEROS;
  }

  private static byte[][] with(byte[][] sectors, int sector, byte[] content) {
    byte[][] room = sector < sectors.length ? sectors : Arrays.copyOf(sectors, 2 * sector + 1);
    room[sector] = content;
    return room;
  }
}
