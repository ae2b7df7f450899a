package dev.troth;

import static dev.troth.testing.Tables.BLOBS;
import static dev.troth.testing.Tables.accounts;
import static dev.troth.testing.Tables.noise;
import static dev.troth.testing.Tables.put;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.troth.internal.io.Directory;
import dev.troth.internal.io.Disk;
import dev.troth.internal.io.DiskFile;
import dev.troth.internal.io.OwnedDisk;
import dev.troth.internal.store.Engine;
import dev.troth.testing.Folders;
import dev.troth.testing.StoreFixture;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Somebody moves, deletes or replaces the files of an open store. */
class ChangedFilesTest {
  private static final String LOG = "troth-000000000001.log";

  @TempDir Path home;
  private Path directory;

  @BeforeEach
  void nameTheDirectory() {
    directory = home.resolve("store");
  }

  static Stream<Arguments> changes() {
    return Stream.of("troth.data", "troth.lock", LOG)
        .flatMap(
            file ->
                Stream.of("move", "delete", "replace", "empty").map(how -> Arguments.of(file, how)))
        .filter(
            change -> !change.get()[0].equals("troth.lock") || !change.get()[1].equals("empty"));
  }

  @ParameterizedTest
  @MethodSource("changes")
  void anIdleStoreStopsNamesTheFileAndChangesNothing(String name, String how) throws IOException {
    Path file = directory.resolve(name);
    Map<Path, ByteBuffer> left;
    try (Store store = Store.open(directory)) {
      put(store, "a", 1);
      switch (how) {
        case "move" -> Files.move(file, home.resolve("moved"));
        case "delete" -> Files.delete(file);
        case "empty" -> Folders.write(file, new byte[0]);
        default ->
            Files.move(
                Files.copy(file, home.resolve("copy")), file, StandardCopyOption.REPLACE_EXISTING);
      }
      assertStops(store, name);
      left = withoutLock(directory);
    }
    assertThat(withoutLock(directory)).isEqualTo(left);
  }

  @Test
  void aDataFileThatIsOverwrittenInPlaceStopsTheStore() throws IOException {
    try (Store store = Store.open(directory)) {
      put(store, "a", 1);
    }
    byte[] earlier = Folders.read(directory.resolve("troth.data"));
    try (Store store = Store.open(directory)) {
      put(store, "b", 1);
      Files.write(directory.resolve("troth.data"), earlier, StandardOpenOption.WRITE);
      assertStops(store, "troth.data");
    }
  }

  @Test
  void aLogThatIsEmptiedBetweenTwoCommitsIsNoticed() throws IOException {
    try (OwnedDisk disk = Directory.at(directory, true).ownedDisk();
        DiskFile log = disk.open(LOG, Disk.Access.CREATE)) {
      log.write(0, noise(1, 100), 0, 100);
      disk.verify();
      Folders.write(directory.resolve(LOG), new byte[0]);
      log.write(100, noise(2, 100), 0, 100);
      assertThatThrownBy(disk::verify).hasMessageContainingAll(LOG, "cut short");
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aStoreStopsWhenADirectoryAboveItMoves(boolean readOnly) throws IOException {
    Path below = directory.resolve("below");
    Store.open(below).close();
    try (Store store = Store.open(below, StoreOptions.builder().readOnly(readOnly).build())) {
      Files.move(directory, home.resolve("moved"));
      assertStops(store, "below was moved or deleted");
    }
  }

  @Test
  void aStoreStopsWhenItsLinkIsRepointedButNotForTheLinkOfAClosedHandle() throws IOException {
    Store.open(directory).close();
    Path first = Files.createSymbolicLink(home.resolve("first"), directory);
    Path second = Files.createSymbolicLink(home.resolve("second"), directory);
    try (Store store = Store.open(second)) {
      Store.open(first).close();
      Files.delete(first);
      Store.open(directory).close(); // Each open looks at the files.
      put(store, "a", 1);
      Files.delete(second);
      Files.createSymbolicLink(second, Files.createDirectory(home.resolve("other")));
      assertStops(store, "second");
    }
    assertThat(home.resolve("other")).isEmptyDirectory();
    try (Store store = Store.open(directory)) {
      assertThat(accounts(store)).containsOnlyKeys("a");
    }
  }

  @Test
  void aNewStoreAtThePathStopsTheOldOneFirstAndEachKeepsItsCommits() throws IOException {
    Path aside = home.resolve("aside");
    try (Store old = Store.open(directory)) {
      put(old, "old", 1);
      Files.move(directory, aside);
      try (Store fresh = Store.open(directory)) {
        assertThatThrownBy(() -> put(old, "late", 1)).isInstanceOf(StoreFailedException.class);
        try (Store moved = Store.open(aside)) {
          put(fresh, "fresh", 1);
          assertThat(accounts(moved)).containsOnlyKeys("old");
          assertThat(accounts(fresh)).containsOnlyKeys("fresh");
        }
      }
    }
  }

  /** The engine has no timer here, so each step must notice the change for itself. */
  @ParameterizedTest
  @ValueSource(strings = {"rotate", "spill", "unspill", "trim", "close"})
  void noStepCreatesOrDeletesAFileInTheDirectoryThatTookThePath(String step) throws IOException {
    Engine engine =
        Engine.open(
            Directory.at(directory, true).ownedDisk(),
            StoreFixture.tiny().checkpointBytes(256 << 10).writeSetBytes(100 << 10).build());
    Map<Path, ByteBuffer> other;
    try (Store store = engine.newHandle(engine::close)) {
      store.run(tx -> tx.table(BLOBS).put(1, noise(1, 90_000)));
      store.run(tx -> tx.table(BLOBS).put(2, noise(2, 10)));
      Transaction spilled = store.begin();
      spilled.table(BLOBS).put(3, noise(3, 200_000));
      assertThat(Folders.files(directory, ".scratch")).hasSize(1);
      Folders.copy(Files.move(directory, home.resolve("aside")), directory);
      other = Folders.contents(directory);
      try {
        switch (step) {
          case "rotate" -> store.run(tx -> tx.table(BLOBS).put(4, noise(4, 90_000)));
          case "spill" -> store.run(tx -> tx.table(BLOBS).put(4, noise(4, 200_000)));
          case "unspill" -> spilled.rollback();
          case "trim" -> engine.checkpoint();
          default -> engine.close();
        }
        assertThat(step).isNotIn("rotate", "spill");
      } catch (TrothException e) {
        assertThat(e).hasStackTraceContaining("store was replaced");
      }
    }
    assertThat(Folders.contents(directory)).isEqualTo(other);
    try (Store moved = Store.open(home.resolve("aside"))) {
      assertThat(moved.<Long>call(tx -> tx.table(BLOBS).size())).isEqualTo(2);
    }
  }

  @Test
  void theStoresOwnChangesAndATouchAreHarmless() throws IOException {
    try (Store store = Store.open(directory, StoreFixture.tiny().build())) {
      for (int round = 0; round < 20; round++) {
        int key = round;
        store.run(tx -> tx.table(BLOBS).put(key % 3, noise(key, 50_000)));
        store.compact();
        for (String name : new String[] {"", "troth.data", "troth.lock"}) {
          Files.setLastModifiedTime(directory.resolve(name), FileTime.fromMillis(round));
        }
        Folders.write(directory.resolve("notes.txt"), new byte[round]);
        Store.open(directory, StoreFixture.tiny().build()).close();
      }
      put(store, "a", 1);
    }
  }

  private static void assertStops(Store store, String cause) {
    await().atMost(Duration.ofMinutes(1)).until(() -> store.management().isFailed());
    assertThatThrownBy(() -> accounts(store))
        .isInstanceOf(StoreFailedException.class)
        .hasMessageContainingAll(cause, "while the store was open");
  }

  /** A store that closes takes its pid out of its own lock file. */
  private static Map<Path, ByteBuffer> withoutLock(Path directory) {
    Map<Path, ByteBuffer> contents = Folders.contents(directory);
    contents.computeIfPresent(directory.resolve("troth.lock"), (path, pid) -> pid.limit(0));
    return contents;
  }
}
