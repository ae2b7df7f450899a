package dev.troth;

import static dev.troth.testing.Tables.BLOBS;
import static dev.troth.testing.Tables.accounts;
import static dev.troth.testing.Tables.noise;
import static dev.troth.testing.Tables.prepare;
import static dev.troth.testing.Tables.put;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.troth.internal.io.Bytes;
import dev.troth.testing.Folders;
import dev.troth.testing.QuietLog;
import dev.troth.testing.StoreFixture;
import dev.troth.testing.WatchedDisk;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What recovery makes of a log that is not as it was written. */
class LogDamageTest {
  @RegisterExtension
  final StoreFixture fixture =
      new StoreFixture(StoreOptions.builder().durability(Durability.SOFT)).withoutThreads();

  @Test
  void aTailCutAtAnyByteOrOverwrittenOpensAtTheLastWholeCommit() {
    List<Long> ends = new ArrayList<>();
    for (int i = 0; i < 3; i++) {
      put(fixture.store(), "key" + i, i);
      ends.add(Folders.bytes(fixture.directory(), ".log"));
    }
    fixture.kill();
    Map<Path, ByteBuffer> files = Folders.contents(fixture.directory());
    Path log = newestSegment();
    byte[] whole = Folders.read(log);
    for (int length = (int) (2 * ends.get(0) - ends.get(1)); length < whole.length; length++) {
      int kept = length;
      byte[] noisy = noise(length, whole.length + 100);
      System.arraycopy(whole, 0, noisy, 0, kept);
      noisy[kept] = (byte) ~whole[kept];
      byte[] holed = whole.clone();
      holed[kept] ^= 1;
      for (byte[] torn : List.of(Arrays.copyOf(whole, kept), noisy, holed)) {
        Folders.restore(fixture.directory(), files);
        Folders.write(log, torn);
        assertThat(accounts(fixture.store()))
            .hasSize((int) ends.stream().filter(end -> end <= kept).count());
        fixture.kill();
      }
    }
  }

  @Test
  void recordsBeyondATornOneNeverComeBack() {
    put(fixture.store(), "first", 1);
    put(fixture.store(), "later", 1);
    fixture.kill();
    flip(newestSegment(), "first");
    put(fixture.store(), "again", 1);
    assertThat(accounts(fixture.crashAndReopen())).containsOnlyKeys("again");
  }

  @Test
  void aBadRecordThatALaterOneCallsForcedIsDamage() {
    prepare(fixture.store(), "forced", "a", 1);
    put(fixture.store(), "later", 1);
    fixture.kill();
    flip(newestSegment(), "forced");
    assertRefused(newestSegment().getFileName().toString(), "offset 84");
  }

  @Test
  void anIdleStoreVouchesForItsLastCommit() {
    try (Store store = Store.open(fixture.directory())) {
      put(store, "last", 1);
      Path log = newestSegment();
      ByteBuffer unmarked = ByteBuffer.wrap(Folders.read(log));
      await()
          .atMost(Duration.ofMinutes(1))
          .until(() -> !ByteBuffer.wrap(Folders.read(log)).equals(unmarked));
      Map<Path, ByteBuffer> files = Folders.contents(fixture.directory());
      store.close();
      Folders.restore(fixture.directory(), files);
    }
    flip(newestSegment(), "last");
    assertRefused("was forced to disk");
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2})
  void aMissingSegmentIsDamage(int index) {
    Store store = fixture.reopen(StoreOptions.builder().checkpointBytes(40_000));
    for (int i = 0; i < 3; i++) {
      store.run(tx -> tx.table(BLOBS).put(1, new byte[10_000]));
    }
    fixture.kill();
    List<Path> segments = Folders.files(fixture.directory(), ".log");
    assertThat(segments).hasSize(3);
    Folders.delete(segments.get(index));
    assertRefused("missing");
  }

  @Test
  @ExtendWith(QuietLog.class)
  void aMissingSegmentIsDamageAlthoughAnOlderOneWasNotTrimmed() {
    Store store = fixture.reopen(StoreOptions.builder().checkpointBytes(40_000));
    for (int i = 0; i < 2; i++) {
      store.run(tx -> tx.table(BLOBS).put(1, new byte[10_000]));
    }
    fixture.disk().fail(WatchedDisk.Operation.DELETE, ".log");
    fixture.checkpoint();
    fixture.kill();
    assertThat(Folders.files(fixture.directory(), ".log")).hasSize(2);
    Path lost = newestSegment();
    Folders.delete(lost);
    assertRefused(lost.getFileName() + ", which is missing");
  }

  @Test
  void aRestoredDataFileDoesNotTakeUpTheOldTimelinesLog(@TempDir Path other) {
    fixture.store().backup(other.resolve("backup"));
    put(fixture.store(), "to be undone", 1);
    fixture.kill();
    Restore.from(other.resolve("backup")).into(other.resolve("restored"));
    Folders.write(
        fixture.directory().resolve("troth.data"),
        Folders.read(other.resolve("restored/troth.data")));
    assertRefused(newestSegment().getFileName().toString(), "timeline");
    assertThatThrownBy(() -> Salvage.from(fixture.directory()).into(other.resolve("salvaged")))
        .isInstanceOf(StoreDamagedException.class)
        .hasMessageContaining("timeline");
  }

  @Test
  void aSegmentOfAnotherStoreIsDamage(@TempDir Path other) {
    put(fixture.store(), "a", 1);
    fixture.kill();
    try (Store stranger = Store.open(other)) {
      Folders.write(newestSegment(), Folders.read(Folders.files(other, ".log").get(0)));
      assertRefused("belongs to store " + stranger.id());
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aPositionThatWouldOverflowIsDamage(boolean closed) {
    put(fixture.store(), "a", 1);
    if (closed) {
      fixture.close();
    } else {
      fixture.kill();
    }
    Folders.edit(
        fixture.directory().resolve("troth.data"),
        bytes -> {
          for (int root : new int[] {8192, 16384}) {
            Bytes.putLong(bytes, root + 16, Long.MAX_VALUE - 10);
            Bytes.putInt(bytes, root + 50, Bytes.checksum(bytes, root, 50));
          }
        });
    assertRefused("position " + (Long.MAX_VALUE - 10));
  }

  @Test
  void aLogWithoutItsDataFileIsNotTakenForANewStore() {
    put(fixture.store(), "a", 1);
    fixture.kill();
    Folders.delete(fixture.directory().resolve("troth.data"));
    assertRefused("troth.data is missing");
  }

  private void assertRefused(String... parts) {
    fixture.expectDamage();
    Map<Path, ByteBuffer> before = Folders.contents(fixture.directory());
    assertThatThrownBy(fixture::store)
        .isInstanceOf(StoreDamagedException.class)
        .hasMessageContainingAll(parts);
    assertThat(Folders.contents(fixture.directory())).isEqualTo(before);
  }

  private Path newestSegment() {
    List<Path> segments = Folders.files(fixture.directory(), ".log");
    return segments.get(segments.size() - 1);
  }

  private static void flip(Path file, String text) {
    Folders.edit(
        file, bytes -> bytes[new String(bytes, StandardCharsets.ISO_8859_1).indexOf(text)] ^= 1);
  }
}
