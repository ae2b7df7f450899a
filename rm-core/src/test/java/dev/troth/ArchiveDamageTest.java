package dev.troth;

import static dev.troth.testing.Tables.accounts;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.troth.testing.Folders;
import dev.troth.testing.Logged;
import dev.troth.testing.QuietLog;
import dev.troth.testing.StoreFixture;
import dev.troth.testing.Tables;
import dev.troth.testing.WatchedDisk;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A store has one segment with 20 commits, the first 10 are archived, and one copy is damaged. */
@ExtendWith(QuietLog.class)
class ArchiveDamageTest {
  private static final int IN_HEADER = 50;
  private static final int IN_RECORD = 200;

  private final Path home = Folders.temporary();
  private final Path archive = home.resolve("archive");
  private final Restore backup = Restore.from(home.resolve("backup"));

  @RegisterExtension
  final StoreFixture fixture =
      new StoreFixture(StoreOptions.builder().archiveDirectory(archive)).withoutThreads();

  @BeforeEach
  void commit() {
    fixture.expectDamage();
    fixture.store().backup(home.resolve("backup"));
    IntStream.range(0, 10).forEach(key -> Tables.put(fixture.store(), "key " + key, key));
    fixture.engine().maintain();
    IntStream.range(10, 20).forEach(key -> Tables.put(fixture.store(), "key " + key, key));
    assertThat(keysAfter(backup.withLog(archive))).isEqualTo(10);
  }

  @AfterEach
  void deleteFiles() {
    fixture.kill();
    Folders.delete(home);
  }

  @Test
  void aSegmentsDamagedHeaderDoesNotReachTheArchive() {
    flip(fixture.directory(), IN_HEADER);
    fixture.close();
    assertThat(keysAfter(backup.withLog(archive))).isEqualTo(20);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aDamagedSegmentRaisesTheGapAlarmOnlyIfTheArchiveLacksPartOfIt(boolean archivedWhole) {
    Tables.put(fixture.reopen(), "archived".repeat(50), 1);
    fixture.engine().maintain();
    if (!archivedWhole) {
      Tables.put(fixture.store(), "not archived", 1);
    }
    flip(fixture.directory(), IN_RECORD);
    assertThat(Logged.during(fixture::close).stream().anyMatch(line -> line.contains("a gap")))
        .isEqualTo(!archivedWhole);
  }

  @Test
  void aSegmentsDamagedRecordLeavesTheEarlierCopy() {
    flip(fixture.directory(), IN_RECORD);
    fixture.close();
    assertThat(keysAfter(backup.withLog(archive))).isEqualTo(10);
  }

  @ParameterizedTest
  @ValueSource(ints = {IN_HEADER, IN_RECORD})
  void aDamagedCopyIsReplaced(int offset) {
    flip(archive, offset);
    fixture.close();
    assertThat(keysAfter(backup.withLog(archive))).isEqualTo(20);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aSegmentThatReadsWrongWhileItIsCopiedStaysAndSoDoesItsEarlierCopy(boolean cutShort) {
    Path segment = only(fixture.directory());
    byte[] sound = Folders.read(segment);
    AtomicInteger opens = new AtomicInteger();
    fixture
        .disk()
        .watch(
            (operation, file) -> {
              // The first to open it finds how far it is sound, and the second copies it.
              if (operation == WatchedDisk.Operation.OPEN
                  && file.endsWith(".log")
                  && opens.incrementAndGet() == 2) {
                if (cutShort) {
                  Folders.write(segment, Arrays.copyOf(sound, IN_RECORD));
                } else {
                  flip(fixture.directory(), IN_RECORD);
                }
              }
            });
    fixture.close();
    assertThat(keysAfter(backup.withLog(archive))).isEqualTo(10);
    assertThat(segment).exists();

    Folders.write(segment, sound);
    fixture.reopen();
    assertThat(keysAfter(backup.withLog(archive))).isEqualTo(20);
  }

  @ParameterizedTest
  @ValueSource(ints = {IN_HEADER, IN_RECORD})
  void aRestoreTakesTheSoundCopyInEitherOrder(int offset) {
    fixture.kill();
    Map<Path, ByteBuffer> lost = Folders.contents(fixture.directory());
    fixture.reopen();
    fixture.kill();
    Folders.restore(fixture.directory(), lost);
    assertThat(keysAfter(backup.withLog(archive))).isEqualTo(20);

    flip(archive, offset);
    assertThat(keysAfter(backup.withLog(archive).withLog(fixture.directory()))).isEqualTo(20);
    assertThat(keysAfter(backup.withLog(fixture.directory()).withLog(archive))).isEqualTo(20);
    assertThatThrownBy(() -> keysAfter(backup.withLog(archive)))
        .isInstanceOf(StoreDamagedException.class)
        .hasMessageContainingAll("gap", only(archive) + " is damaged");
  }

  @ParameterizedTest
  @ValueSource(ints = {IN_HEADER, IN_RECORD})
  void damageThatHidesTheEndOfTheLostStoresLogIsAGapBeyondTheArchive(int offset) {
    fixture.kill();
    flip(fixture.directory(), offset);
    int archived = Folders.read(only(archive)).length - 84;
    Restore restore = backup.withLog(archive).withLog(fixture.directory());
    assertThatThrownBy(() -> keysAfter(restore))
        .isInstanceOf(StoreDamagedException.class)
        .hasMessageContainingAll(
            "gap from position " + archived + " to an unknown end",
            only(fixture.directory()).toString());
    assertThat(keysAfter(restore.toPosition(archived))).isEqualTo(10);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void damageBeforeTheBackupDoesNotMatter(boolean archived) {
    Path later = home.resolve("later");
    fixture.store().backup(later);
    Tables.put(fixture.store(), "key 20", 20);
    if (archived) {
      fixture.close();
    } else {
      fixture.kill();
    }
    flip(archived ? archive : fixture.directory(), IN_RECORD);
    Restore restore = Restore.from(later).withLog(archive).withLog(fixture.directory());
    assertThat(keysAfter(restore)).isEqualTo(21);
    assertThat(restore.into(home.resolve("again")).isComplete()).isTrue();
  }

  @Test
  void aCopyThatCannotBeReadIsAGapOnlyIfItIsTheOnlyOne() throws IOException {
    fixture.kill();
    Path copy = only(archive);
    Files.delete(copy);
    Files.createDirectory(copy);
    assertThat(keysAfter(backup.withLog(archive).withLog(fixture.directory()))).isEqualTo(20);
    assertThatThrownBy(() -> keysAfter(backup.withLog(archive)))
        .hasMessageContainingAll("gap", "Cannot open " + copy);
  }

  private int keysAfter(Restore restore) {
    Path restored = home.resolve("restored");
    restore.into(restored);
    try (Store store = Store.open(restored)) {
      return accounts(store).size();
    } finally {
      Folders.delete(restored);
    }
  }

  private static void flip(Path directory, int offset) {
    Folders.edit(only(directory), bytes -> bytes[offset] ^= 1);
  }

  private static Path only(Path directory) {
    return assertThat(Folders.files(directory, ".log")).singleElement().actual();
  }
}
