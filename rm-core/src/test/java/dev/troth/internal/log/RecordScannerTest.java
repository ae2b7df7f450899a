package dev.troth.internal.log;

import static dev.troth.testing.Tables.noise;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.troth.StoreDamagedException;
import dev.troth.internal.io.Bytes;
import dev.troth.internal.io.MemoryDisk;
import dev.troth.internal.io.Volume;
import dev.troth.testing.Seeds;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.UUID;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Segments of several windows, which the simulation's small ones never fill. */
@Tag(Seeds.TAG)
class RecordScannerTest {
  private static final int FIRST_EDGE = Segment.HEADER + SegmentReader.WINDOW;
  private static final byte[] NOISE = noise(1, 4 * SegmentReader.WINDOW);

  /** A record as offsets in its file, with how far that was forced when it was written. */
  private record Written(int start, int end, int forced) {
    int payload() {
      return start + RecordHeader.SIZE;
    }
  }

  @Test
  void wherePayloadsEndAndWhatABadOneMeansDoNotDependOnTheWindow() {
    Seeds.run(500, seed -> scanCutAndFlipped(new SplittableRandom(seed)));
  }

  @Test
  void aLengthAboveTheLimitIsNoRecordWhateverItsChecksumsSay() {
    for (int length : new int[] {RecordHeader.MAX_PAYLOAD, RecordHeader.MAX_PAYLOAD + 1}) {
      Segment segment = new Segment(1, 0, 7, 0, 0);
      byte[] bytes = NOISE.clone();
      int checksum = Bytes.checksum(bytes, Segment.HEADER + RecordHeader.SIZE, length);
      new RecordHeader(RecordHeader.Kind.LAST, length, 0, checksum)
          .write(bytes, Segment.HEADER, segment.salt(), 0);
      Volume volume = new Volume(new MemoryDisk());
      volume.create(segment.name(), bytes);
      assertThat(new SegmentFile(volume, segment.name(), segment).reach(Long.MAX_VALUE))
          .isEqualTo(length > RecordHeader.MAX_PAYLOAD ? 0 : RecordHeader.SIZE + length);
    }
  }

  @ParameterizedTest
  @ValueSource(longs = {-1, Segment.MAX_POSITION + 1, Long.MAX_VALUE})
  void aSegmentThatStartsAtAnImpossiblePositionIsDamaged(long start) {
    UUID store = new UUID(1, 2);
    Volume volume = new Volume(new MemoryDisk());
    volume.create(Segment.name(1), new Segment(1, start, 7, 0, 0).header(store));
    assertThatThrownBy(() -> SegmentFile.read(volume, 1, store))
        .isInstanceOf(StoreDamagedException.class)
        .hasMessageContaining("at position " + start);
  }

  private static void scanCutAndFlipped(SplittableRandom random) {
    Segment segment = new Segment(1, random.nextLong(1L << 50), random.nextLong(), 0, 0);
    byte[] bytes = NOISE.clone();
    List<Written> records = write(segment, bytes, random);
    Written cut = records.get(random.nextInt(records.size()));
    int[] sizes = {bytes.length, near(cut.end, random), near(FIRST_EDGE, random)};
    int size = sizes[random.nextInt(sizes.length)];
    Written hit = records.get(random.nextInt(records.size()));
    int flipped = random.nextInt(hit.start, random.nextBoolean() ? hit.payload() : hit.end);
    bytes[flipped] ^= 4;
    Volume volume = new Volume(new MemoryDisk());
    volume.create(segment.name(), Arrays.copyOf(bytes, size));
    SegmentFile file = new SegmentFile(volume, segment.name(), segment);

    List<Written> sound = records.stream().filter(r -> r.end <= Math.min(size, flipped)).toList();
    int end = sound.isEmpty() ? Segment.HEADER : sound.get(sound.size() - 1).end;
    boolean vouchedFor =
        records.stream()
            .filter(r -> r.payload() <= size && (flipped < r.start || flipped >= r.payload()))
            .anyMatch(r -> r.forced > end);
    assertThat(segment.offset(file.reach(Long.MAX_VALUE))).isEqualTo(end);
    try (RecordScanner scanner = new RecordScanner(List.of(file), segment.start())) {
      for (Written record : sound) {
        assertThat(scanner.next()).isEqualTo(RecordHeader.Kind.LAST);
        assertThat(scanner.payload())
            .isEqualTo(Arrays.copyOfRange(bytes, record.payload(), record.end));
      }
      if (vouchedFor) {
        assertThatThrownBy(scanner::next)
            .isInstanceOf(StoreDamagedException.class)
            .hasMessageContaining("offset " + end + " ");
      } else {
        assertThat(scanner.next()).isNull();
      }
    }
  }

  /** One record ends near the edge of the first window. */
  private static List<Written> write(Segment segment, byte[] bytes, SplittableRandom random) {
    List<Written> records = new ArrayList<>();
    int rarity = random.nextBoolean() ? 3 : 40;
    int forced = Segment.HEADER;
    for (int at = forced; at < 3 * SegmentReader.WINDOW; ) {
      int payload = at + RecordHeader.SIZE;
      int length = near(FIRST_EDGE, random) - payload;
      if (length < 0 || length > RecordHeader.MAX_PAYLOAD) {
        int[] lengths = {0, RecordHeader.MAX_PAYLOAD, random.nextInt(RecordHeader.MAX_PAYLOAD)};
        length = lengths[random.nextInt(lengths.length)];
      }
      forced = random.nextInt(rarity) == 0 ? at : forced;
      new RecordHeader(
              RecordHeader.Kind.LAST, length, at - forced, Bytes.checksum(bytes, payload, length))
          .write(bytes, at, segment.salt(), segment.start() + at - Segment.HEADER);
      records.add(new Written(at, payload + length, forced));
      at = payload + length;
    }
    return records;
  }

  private static int near(int offset, SplittableRandom random) {
    return Math.max(Segment.HEADER, offset + random.nextInt(-20, 21));
  }
}
