package dev.troth;

import static dev.troth.testing.Tables.ACCOUNTS;
import static dev.troth.testing.Tables.BLOBS;
import static dev.troth.testing.Tables.drain;
import static dev.troth.testing.Tables.noise;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.troth.testing.StoreFixture;
import dev.troth.testing.Streams;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.time.Duration;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StreamTest {
  @RegisterExtension
  final StoreFixture fixture = new StoreFixture(StoreFixture.tiny().lockTimeout(Duration.ZERO));

  @ParameterizedTest
  @ValueSource(longs = {0, 1, 1024, 1025, 3996, 3997, 8192, 8193, 9_000_000})
  void aValueGoesInAndComesOutThroughStreams(long length) throws IOException {
    try (Transaction tx = fixture.store().begin()) {
      Streams.writeNoise(tx.table(BLOBS).openOutput(1), length);
      assertThat(Streams.countNoise(tx.table(BLOBS).openInput(1))).isEqualTo(length);
      tx.commit();
    }
    Store store = fixture.crashAndReopen();
    for (ReadableTable<Integer, byte[]> table :
        List.of(store.snapshot().table(BLOBS), store.begin().table(BLOBS))) {
      assertThat(table.length(1)).isEqualTo(length);
      assertThat(Streams.countNoise(table.openInput(1))).isEqualTo(length);
      int tail = (int) Math.min(length, 100);
      assertThat(table.read(1, length - tail, 500)).isEqualTo(Streams.noiseAt(length - tail, tail));
      assertThat(Streams.read(table.openInput(1, length - tail)))
          .isEqualTo(Streams.noiseAt(length - tail, tail));
      assertThat(table.read(1, Long.MAX_VALUE, 5)).isEmpty();
      assertThat(table.length(2)).isEqualTo(-1);
      assertThat(table.read(2, 0, 1)).isNull();
      assertThat(table.openInput(2)).isNull();
    }
  }

  @Test
  void anInputReadsBytesSkipsAndEnds() throws IOException {
    byte[] value = noise(1, 30_000);
    fixture.store().run(tx -> tx.table(BLOBS).put(1, value));
    try (InputStream in = fixture.store().snapshot().table(BLOBS).openInput(1, 5)) {
      assertThat(in.read()).isEqualTo(value[5] & 0xFF);
      assertThat(in.skip(20_000)).isEqualTo(20_000);
      assertThat(in.readNBytes(3)).isEqualTo(Arrays.copyOfRange(value, 20_006, 20_009));
      assertThat(in.skip(Long.MAX_VALUE)).isEqualTo(9_991);
      assertThat(in.read()).isEqualTo(-1);
      assertThat(in.read(new byte[0])).isZero();
    }
  }

  @Test
  void anInputAndACursorKeepTheValueThatTheyWereOpenedOn() {
    byte[] old = noise(1, 50_000);
    fixture.store().run(tx -> tx.table(BLOBS).put(1, old));
    try (Transaction tx = fixture.store().begin()) {
      InputStream in = tx.table(BLOBS).openInput(1);
      Cursor<Integer, byte[]> cursor = tx.table(BLOBS).scan();
      cursor.next();
      tx.table(BLOBS).write(1, 10, new byte[20_000]);
      assertThat(Streams.read(in)).isEqualTo(old);
      assertThat(cursor.value()).isEqualTo(old);
    }
  }

  @Test
  void readersThatAreLeftOpenEndWithTheirTransactionAndKeepNoPages() {
    Store store = fixture.store();
    store.run(tx -> tx.table(BLOBS).put(1, noise(0, 500_000)));
    for (int round = 1; round <= 40; round++) {
      byte[] value = noise(round, 500_000);
      InputStream in = store.call(tx -> tx.table(BLOBS).openInput(1));
      store.run(tx -> tx.table(BLOBS).scan().next());
      store.run(tx -> tx.table(BLOBS).put(1, value));
      assertThatThrownBy(in::read).isInstanceOf(InvalidStateException.class);
      fixture.checkpoint();
    }
    assertThat(fixture.directory().resolve("troth.data").toFile().length()).isLessThan(4_000_000);
  }

  @Test
  void nothingCommitsWhileAnOutputIsOpen() throws IOException {
    Transaction tx = fixture.store().begin();
    Transaction child = tx.begin();
    OutputStream inChild = child.table(BLOBS).openOutput(1);
    assertThatThrownBy(child::commit).hasMessageContaining("still open");
    child.rollback();
    assertThatThrownBy(() -> inChild.write(1)).isInstanceOf(InvalidStateException.class);

    OutputStream out = tx.table(BLOBS).openOutput(2);
    out.write(7);
    assertThatThrownBy(tx::commit).hasMessageContaining("still open");
    assertThatThrownBy(tx::commitIfReadOnly).hasMessageContaining("still open");
    assertThatThrownBy(() -> tx.prepare("id", new byte[0])).hasMessageContaining("still open");
    out.close();
    out.close();
    assertThatThrownBy(() -> out.write(1)).hasMessageContaining("closed");
    tx.prepare("id", new byte[0]).commit();
    assertThat(drain(fixture.store().snapshot().table(BLOBS).scan())).containsOnlyKeys(2);
    assertThat(fixture.store().snapshot().table(BLOBS).get(2)).containsExactly(7);
  }

  @Test
  void rangeWritesAgreeWithAnArrayAcrossTransactionsAndCrashes() {
    Random random = new Random(1);
    byte[] model = {};
    for (int round = 0; round < 40; round++) {
      try (Transaction tx = (round % 8 == 0 ? fixture.crashAndReopen() : fixture.store()).begin()) {
        for (int i = 0; i < 5; i++) {
          byte[] bytes = noise(random.nextLong(), random.nextInt(round < 5 ? 200 : 20_000));
          int offset = i == 0 ? model.length : random.nextInt(model.length + 100);
          if (i == 0) {
            assertThat(tx.table(BLOBS).append(1, bytes)).isEqualTo(offset);
          } else {
            tx.table(BLOBS).write(1, offset, bytes);
          }
          model = Arrays.copyOf(model, Math.max(model.length, offset + bytes.length));
          System.arraycopy(bytes, 0, model, offset, bytes.length);
        }
        assertThat(tx.table(BLOBS).get(1)).isEqualTo(model);
        tx.commit();
      }
      assertThat(fixture.store().snapshot().table(BLOBS).get(1)).isEqualTo(model);
    }
  }

  @Test
  void aRangeWriteChangesOnlyThePagesThatItTouches() {
    Store store = fixture.store();
    store.run(tx -> tx.table(BLOBS).put(1, new byte[1 << 20]));
    try (Snapshot before = store.snapshot()) {
      store.run(tx -> tx.table(BLOBS).write(1, 500_000, new byte[] {1}));
      assertThat(before.retainedBytes()).isLessThanOrEqualTo(2 * 8192);
      assertThat(before.table(BLOBS).read(1, 500_000, 1)).containsExactly(0);
    }
  }

  @Test
  void aValueThatLooksLikeAReferenceIsJustAValue() {
    byte[] forged =
        HexFormat.of().parseHex("f554726f7468fec1" + "0000000000000010" + "0000000000000001");
    fixture.store().run(tx -> tx.table(BLOBS).put(1, forged));
    assertThat(fixture.crashAndReopen().snapshot().table(BLOBS).get(1)).isEqualTo(forged);
    assertThat(fixture.store().check().pages()).as("it has a page of its own").isEqualTo(4);
  }

  @Test
  void badRangesAndCodecsAreRefusedAndTheTransactionGoesOn() {
    fixture
        .store()
        .run(
            tx -> {
              Table<Integer, byte[]> blobs = tx.table(BLOBS);
              assertThatThrownBy(() -> blobs.write(1, -1, new byte[1]))
                  .hasMessageContaining("at least 0");
              assertThatThrownBy(() -> blobs.write(1, Long.MAX_VALUE, new byte[1]))
                  .hasMessageContaining("limit");
              assertThatThrownBy(() -> blobs.read(1, 0, -1)).hasMessageContaining("at least 0");
              assertThatThrownBy(() -> blobs.append(1, null))
                  .hasMessageContaining("must not be null");
              assertThatThrownBy(() -> tx.table(ACCOUNTS).append("a", new byte[1]))
                  .hasMessageContaining("Codec.BYTES");
              assertThatThrownBy(() -> tx.table(ACCOUNTS).openOutput("a"))
                  .hasMessageContaining("Codec.BYTES");
              blobs.write(1, 2, new byte[] {9});
            });
    assertThat(fixture.store().snapshot().table(BLOBS).get(1)).containsExactly(0, 0, 9);
  }
}
