package dev.troth;

import static dev.troth.testing.Tables.accounts;
import static dev.troth.testing.Tables.put;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.troth.testing.Clock;
import dev.troth.testing.Folders;
import dev.troth.testing.Logged;
import dev.troth.testing.QuietLog;
import dev.troth.testing.StoreFixture;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A restore gives what was asked for or refuses, and no copy goes into what it is a copy of. */
@ExtendWith(QuietLog.class)
class RestoreLimitsTest {
  private final Path home = Folders.temporary();
  private final Path archive = home.resolve("archive");
  private final Path backup = home.resolve("backup");
  private final Path restored = home.resolve("restored");

  @RegisterExtension
  final StoreFixture fixture =
      new StoreFixture(StoreOptions.builder().archiveDirectory(archive)).withoutThreads();

  @AfterEach
  void deleteFiles() {
    fixture.kill();
    Folders.delete(home);
  }

  @Test
  void whatWasLoggedInTheMillisecondOfTheTimeIsLeftOut() {
    fixture.store().backup(backup);
    put(fixture.store(), "wanted", 1);
    Clock.nextMillisecond();
    put(fixture.store(), "mistake", 1);
    fixture.close();
    Restore restore = Restore.from(backup).withLog(archive).withLog(fixture.directory());
    Instant logged = restore.into(restored).time();
    Folders.delete(restored);
    for (Instant time : List.of(logged, logged.plusNanos(500_000))) {
      assertThat(accountsAfter(restore.toTime(time))).containsOnlyKeys("wanted");
    }
    assertThat(accountsAfter(restore.toTime(logged.plusMillis(1)))).hasSize(2);
  }

  @Test
  void aBackupOfTheMillisecondOfTheTimeIsTooLate() {
    fixture.store().backup(backup);
    Instant taken = Restore.from(backup).into(home.resolve("plain")).time();
    assertThatThrownBy(() -> Restore.from(backup).toTime(taken.plusNanos(500_000)).into(restored))
        .hasMessageContaining("cannot be rolled back");
  }

  @Test
  void aTimeThatTheLogMayNotReachIsRefusedWithTheLastPosition() {
    fixture.store().backup(backup);
    put(fixture.store(), "archived", 1);
    fixture.engine().maintain();
    long archived = fixture.store().management().getLogPosition();
    put(fixture.store(), "not archived", 1);
    fixture.kill();
    Restore restore = Restore.from(backup).toTime(Clock.nextMillisecond());
    assertThatThrownBy(() -> restore.into(restored)).hasMessageContaining("may be missing");
    assertThatThrownBy(() -> restore.withLog(archive).into(restored))
        .isInstanceOf(InvalidArgumentException.class)
        .hasMessageContainingAll("may be missing", "restore to position " + archived);
    assertThat(restored).doesNotExist();
    assertThat(accountsAfter(restore.withLog(archive).withLog(fixture.directory()))).hasSize(2);
  }

  @Test
  void directoriesWithoutAnyLogOfTheStoreAreRefusedUnlessAnotherHasSome() throws IOException {
    fixture.store().backup(backup);
    put(fixture.store(), "a", 1);
    fixture.close();
    Path foreign = home.resolve("foreign");
    try (Store other =
        Store.open(
            home.resolve("other"), StoreOptions.builder().archiveDirectory(foreign).build())) {
      put(other, "b", 1);
    }
    for (Path wrong :
        List.of(foreign, Files.createDirectories(home.resolve("parent/child")).getParent())) {
      Restore restore = Restore.from(backup).withLog(wrong);
      assertThatThrownBy(() -> restore.into(restored))
          .isInstanceOf(InvalidArgumentException.class)
          .hasMessageContainingAll("no log of this backup's store", wrong.toString());
      assertThat(accountsAfter(restore.withLog(archive))).hasSize(1);
    }
    // An empty one may be the archive of a store that never got to fill it.
    Restore empty = Restore.from(backup).withLog(home.resolve("parent/child"));
    assertThat(Logged.during(() -> assertThat(accountsAfter(empty)).isEmpty()))
        .anyMatch(line -> line.contains("no log of this backup's store"));
  }

  @Test
  void aBackupGoesNeitherIntoItsStoreNorIntoTheArchive() throws IOException {
    assertRefusedWithin(fixture.directory(), fixture.store()::backup);
    assertThatThrownBy(() -> fixture.store().backup(archive)).hasMessageContaining("archive");
    fixture.store().backup(archive.resolve("../beside"));
    assertThat(home.resolve("beside/troth.data")).exists();
  }

  @Test
  void aRestoreOrASalvageDoesNotGoIntoWhatItReads() throws IOException {
    fixture.store().backup(backup);
    fixture.close();
    Restore restore = Restore.from(backup).withLog(archive).withLog(fixture.directory());
    for (Path source : List.of(backup, archive, fixture.directory())) {
      assertRefusedWithin(source, restore::into);
    }
    assertRefusedWithin(fixture.directory(), Salvage.from(fixture.directory())::into);
  }

  @Test
  void anArchiveDoesNotGoIntoItsStore() throws IOException {
    Path store = Files.createDirectory(home.resolve("store"));
    Consumer<Path> open =
        path -> Store.open(store, StoreOptions.builder().archiveDirectory(path).build()).close();
    assertRefusedWithin(store, open);
    Store.open(store).close();
    assertRefusedWithin(store, open);
  }

  @Test
  void aStoreThatAlreadyArchivesIntoItselfStillOpens() throws IOException {
    put(fixture.store(), "a", 1);
    fixture.close();
    Files.createSymbolicLink(archive, Files.move(archive, fixture.directory().resolve("inside")));
    assertThat(accounts(fixture.store())).hasSize(1);
  }

  private void assertRefusedWithin(Path directory, Consumer<Path> write) throws IOException {
    Path link = Files.createSymbolicLink(home.resolve("link"), directory);
    String[] before = directory.toFile().list();
    for (Path target : List.of(directory, directory.resolve("a/b"), link, link.resolve("a"))) {
      assertThatThrownBy(() -> write.accept(target))
          .isInstanceOf(InvalidArgumentException.class)
          .hasMessageContainingAll("within", directory.toString());
    }
    assertThat(directory.toFile().list()).containsExactlyInAnyOrder(before);
    Files.delete(link);
  }

  private Map<String, Long> accountsAfter(Restore restore) {
    restore.into(restored);
    try (Store store = Store.open(restored)) {
      return accounts(store);
    } finally {
      Folders.delete(restored);
    }
  }
}
