package dev.troth;

import static dev.troth.testing.Tables.BLOBS;
import static dev.troth.testing.Tables.accounts;
import static dev.troth.testing.Tables.drain;
import static dev.troth.testing.Tables.noise;
import static dev.troth.testing.Tables.put;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.troth.internal.io.Bytes;
import dev.troth.testing.Folders;
import dev.troth.testing.StoreFixture;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the store makes of a data file that is not as it was written. */
class DataDamageTest {
  private static final int BLOCK = 8192;
  private static final int RECORDS = 200;

  @RegisterExtension final StoreFixture fixture = new StoreFixture().withoutThreads();
  private final Path data = fixture.directory().resolve("troth.data");

  @BeforeEach
  void fill() {
    write(1);
  }

  @Test
  void theCheckerCountsWhatASoundStoreHolds() {
    CheckReport report = fixture.store().check();
    assertThat(report.isSound()).isTrue();
    assertThat(report.tables()).isEqualTo(1);
    assertThat(report.records()).isEqualTo(RECORDS);
  }

  @Test
  void aFlippedSwappedOrStaleBlockIsNamedAndNeverGivesWrongData() {
    byte[] stale = Folders.read(data);
    write(2);
    write(3);
    byte[] sound = Folders.read(data);
    long pages = fixture.reopen(StoreOptions.builder().readOnly(true)).check().pages();
    fixture.close();
    int[] detected = new int[3];
    for (int start = 3 * BLOCK; start < sound.length; start += BLOCK) {
      List<byte[]> harmed = List.of(sound.clone(), sound.clone(), sound.clone());
      harmed.get(0)[start + 5000] ^= 16;
      System.arraycopy(sound, start - BLOCK, harmed.get(1), start, BLOCK);
      System.arraycopy(Arrays.copyOf(stale, sound.length), start, harmed.get(2), start, BLOCK);
      for (int kind = 0; kind < 3; kind++) {
        Folders.write(data, harmed.get(kind));
        detected[kind] += isDetected(start / BLOCK) ? 1 : 0;
      }
    }
    assertThat((long) detected[0]).isGreaterThan(pages);
    assertThat(detected[1]).isEqualTo(detected[0]);
    assertThat(detected[2]).isPositive();
    Folders.write(data, sound);
  }

  private boolean isDetected(int block) {
    try (Snapshot snapshot = fixture.store().snapshot()) {
      List<String> problems = fixture.store().check().problems();
      Throwable failure =
          catchThrowable(
              () -> {
                assertContents(snapshot, 3);
                assertThat(fixture.store().pendingActions()).isEmpty();
              });
      if (failure != null) {
        assertThat(problems).anyMatch(problem -> problem.startsWith(failure.getMessage()));
        throw (StoreDamagedException) failure;
      }
      assertThat(problems).isEmpty();
      return false;
    } catch (StoreDamagedException e) {
      assertThat(e).hasMessageContainingAll("troth.data", "block " + block);
      return true;
    } finally {
      fixture.close();
    }
  }

  @Test
  void aDamagedLeafRefusesWritesAndNeverKeepsTheStoreFromOpening() {
    fixture.expectDamage();
    String value = new String(value(100, 1), StandardCharsets.ISO_8859_1);
    Folders.edit(
        data, bytes -> bytes[new String(bytes, StandardCharsets.ISO_8859_1).indexOf(value)] ^= 1);
    Store store = fixture.store();
    assertThatThrownBy(() -> store.run(tx -> tx.table(BLOBS).put(100, new byte[1])))
        .isInstanceOf(StoreDamagedException.class);
    // This empties its neighbours, which cannot be merged with it.
    assertThat(
            IntStream.range(0, RECORDS)
                .mapToObj(key -> catchThrowable(() -> store.run(tx -> tx.table(BLOBS).remove(key))))
                .filter(Objects::nonNull))
        .hasSizeBetween(1, 30)
        .hasOnlyElementsOfType(StoreDamagedException.class);
    store.run(tx -> tx.drop("blobs"));
    put(store, "after", 1);
    assertThat(accounts(fixture.crashAndReopen())).containsOnlyKeys("after");
    assertThat(fixture.reopen().check().problems()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void eitherCopyOfTheRootStandsInForTheOther(int block) {
    write(2);
    Folders.edit(data, bytes -> bytes[block * BLOCK + 20] ^= 1);
    try (Snapshot snapshot = fixture.store().snapshot()) {
      assertContents(snapshot, 2);
    }
  }

  @Test
  void foreignTooNewAndDamagedAreThreeErrors() {
    byte[] sound = Folders.read(data);
    assertRefused(noise(1, 50_000), NotAStoreException.class, "not a Troth data file");
    assertRefused(header(sound, 11), UnsupportedFormatException.class, "format version 3");
    assertRefused(header(sound, 19), UnsupportedFormatException.class, "features 0x2");
    assertRefused(new byte[0], StoreDamagedException.class, "inside its header");
    assertRefused(Arrays.copyOf(sound, BLOCK), StoreDamagedException.class, "valid root");
    assertRefused(Arrays.copyOf(sound, 4 * BLOCK), StoreDamagedException.class, "beyond the end");
    for (int offset : new int[] {0, 11, 25}) {
      byte[] flipped = sound.clone();
      flipped[offset] ^= 2;
      assertRefused(flipped, StoreDamagedException.class, "offset 0");
    }
    Folders.write(data, sound);
  }

  /** Returns the file with a bit of its header changed, and the checksum made to match. */
  private static byte[] header(byte[] file, int offset) {
    byte[] changed = file.clone();
    changed[offset] ^= 2;
    Bytes.putInt(changed, 36, Bytes.checksum(changed, 0, 36));
    return changed;
  }

  private void assertRefused(byte[] content, Class<?> error, String message) {
    Folders.write(data, content);
    assertThatThrownBy(() -> Store.open(fixture.directory()))
        .isInstanceOf(error)
        .hasMessageContainingAll("troth.data", message);
    assertThat(Folders.read(data)).isEqualTo(content);
    assertThat(Folders.files(fixture.directory(), ".log")).isEmpty();
  }

  private void write(int version) {
    fixture
        .store()
        .run(
            tx ->
                IntStream.range(0, RECORDS)
                    .forEach(key -> tx.table(BLOBS).put(key, value(key, version))));
    fixture.close();
  }

  private static void assertContents(Snapshot snapshot, int version) {
    assertThat(drain(snapshot.table(BLOBS).scan()))
        .hasSize(RECORDS)
        .allSatisfy((key, value) -> assertThat(value).isEqualTo(value(key, version)));
  }

  private static byte[] value(int key, int version) {
    return noise(1000L * version + key, key == 0 ? 20_000 : 300);
  }

  @Test
  void aTableWhosePageMapIsDamagedCanBeDropped() {
    fixture.expectDamage();
    put(fixture.store(), "kept", 1);
    fixture
        .store()
        .run(
            tx ->
                IntStream.range(0, 1500).forEach(key -> tx.table(BLOBS).put(key, new byte[3000])));
    fixture.close();
    Folders.edit(
        fixture.directory().resolve("troth.data"),
        file -> {
          int top = (int) ByteBuffer.wrap(file).getLong(8192 + 26) * 8192;
          file[(int) ByteBuffer.wrap(file).getLong(top + 12) * 8192] ^= 1;
        });

    fixture.store().run(tx -> tx.drop(BLOBS.name()));

    assertThat(fixture.store().isOpen()).isTrue();
    assertThat(accounts(fixture.store())).containsOnlyKeys("kept");
  }
}
