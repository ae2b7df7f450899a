package dev.troth.internal.table.kind;

import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.StoreDamagedException;
import dev.troth.internal.io.Bytes;
import dev.troth.spi.WritablePages;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;

class BucketTest {
  /** Equal tags, tags that share one byte, and both signs of each byte. */
  private static final long[] TAGS = {0x0000, 0x00ff, 0xff00, 0xffff, 0xffff, 0x807f, 0x7f80};

  @Test
  void keysAreToldApartWhateverTheirTagsShare() {
    Bucket bucket = Bucket.allocate(new OnePage());
    int count = 0;
    for (; bucket.hasRoomFor(Bytes.of(count), new byte[0]); count++) {
      assertThat(bucket.find(hash(count), Bytes.of(count))).isEqualTo(-1);
      bucket.add(hash(count), Bytes.of(count), new byte[0]);
    }
    assertThat(count).isGreaterThan(TAGS.length);
    for (int key = 0; key < count; key++) {
      assertThat(bucket.find(hash(key), Bytes.of(key))).isEqualTo(key);
      assertThat(bucket.find(hash(key) ^ 1L << 48, Bytes.of(key))).isEqualTo(-1);
      assertThat(bucket.find(hash(key) ^ 1L << 56, Bytes.of(key))).isEqualTo(-1);
    }
  }

  private static long hash(int key) {
    return TAGS[key % TAGS.length] << 48;
  }

  private static final class OnePage implements WritablePages {
    private final byte[] page = new byte[SIZE];

    @Override
    public long allocate() {
      return 1;
    }

    @Override
    public byte[] write(long id) {
      return page;
    }

    @Override
    public byte[] read(long id) {
      return page;
    }

    @Override
    public byte[] read(long id, Predicate<byte[]> layout) {
      return page;
    }

    @Override
    public void free(long id) {
      throw new AssertionError("Page " + id + " was freed");
    }

    @Override
    public StoreDamagedException damaged(long id, String detail) {
      throw new AssertionError("Page " + id + " " + detail);
    }
  }
}
