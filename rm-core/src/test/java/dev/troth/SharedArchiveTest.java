package dev.troth;

import static dev.troth.testing.Tables.ACCOUNTS;
import static dev.troth.testing.Tables.accounts;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.troth.internal.io.Directory;
import dev.troth.internal.store.Engine;
import dev.troth.testing.Folders;
import dev.troth.testing.QuietLog;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * A store's directory was copied, and both copies went on with the same options. Their commits are
 * equally long, so the records of one would fit onto those of the other.
 */
@ExtendWith(QuietLog.class)
class SharedArchiveTest {
  @TempDir Path home;

  @ParameterizedTest
  @CsvSource({"false, 2", "false, 3", "false, 6", "true, 2", "true, 3", "true, 6"})
  void theSecondCopyLeavesTheFirstOnesLogAloneAndKeepsItsOwn(boolean whileOpen, int commits) {
    Engine[] copies = fork(whileOpen);
    commit(copies[0], "a", 3);
    copies[0].close();
    Map<Path, ByteBuffer> archived = Folders.contents(at("archive"));

    commit(copies[1], "b", commits);
    copies[1].maintain();
    copies[1].checkpoint();
    copies[1].close();

    assertThat(Folders.contents(at("archive"))).isEqualTo(archived);
    Map<Path, ByteBuffer> second = Folders.contents(at("second"));
    assertThatThrownBy(() -> open("second", "archive"))
        .isInstanceOf(InvalidStateException.class)
        .hasMessageContainingAll(at("archive").toString(), "copy", "an archive of its own");
    assertThat(Folders.contents(at("second"))).isEqualTo(second);

    open("second", "own").close();
    assertThat(restored(from("archive"))).containsOnlyKeys("before", "a0", "a1", "a2");
  }

  @Test
  void theOriginalKeepsItsLogIfTheCopyArchivesFirst() {
    Engine[] copies = fork(true);
    commit(copies[1], "b", 2);
    copies[1].close();
    commit(copies[0], "a", 3);
    copies[0].close();

    assertThat(restored(from("archive"))).containsOnlyKeys("before", "b0", "b1");
    open("first", "own").close();
    assertThat(restored(from("own"))).containsOnlyKeys("before", "a0", "a1", "a2");
  }

  @ParameterizedTest
  @CsvSource({"false", "true"})
  void aRestoreGoesNoFurtherThanWhereTwoLogsPart(boolean whileOpen) {
    Engine[] copies = fork(whileOpen);
    long parting = commit(copies[0], "a", 0);
    commit(copies[0], "a", 3);
    copies[0].close();
    commit(copies[1], "b", 6);
    copies[1].abandon();

    Restore both = from("archive").withLog(at("second"));
    assertThatThrownBy(() -> restored(both))
        .isInstanceOf(StoreDamagedException.class)
        .hasMessageContainingAll(
            at("archive").toString(), at("second").toString(), "position " + parting);
    assertThat(restored(both.toPosition(parting))).containsOnlyKeys("before");
  }

  @Test
  void logsThatMeetEndToEndAreNotJoined() {
    long meeting = partEqually();
    Engine second = open("second", "own");
    commit(second, "c", 1);
    second.abandon();

    Restore both = from("archive").withLog(at("second"));
    assertThatThrownBy(() -> restored(both))
        .isInstanceOf(StoreDamagedException.class)
        .hasMessageContainingAll("does not follow", "position " + meeting);
    assertThat(restored(both.toPosition(meeting))).containsOnlyKeys("before", "a0", "a1", "a2");
  }

  @Test
  void aCopyThatIsLevelWithTheArchiveIsRefusedAndDoesNotVouchForIt() {
    partEqually();
    assertThatThrownBy(() -> open("second", "archive"))
        .isInstanceOf(InvalidStateException.class)
        .hasMessageContainingAll("another log", "a new backup");
    assertThat(from("archive").withLog(at("second")).into(at("one")).isComplete()).isFalse();
    assertThat(from("archive").withLog(at("first")).into(at("other")).isComplete()).isTrue();
  }

  @ParameterizedTest
  @CsvSource({"false", "true"})
  void aBackupOfOneCopyDoesNotRollForwardThroughTheOthersLog(boolean withinASegment) {
    Engine[] copies = fork(false);
    long position = commit(copies[1], "b", 3);
    copies[1].backup(Directory.created(at("later")).disk(), () -> {});
    copies[1].abandon();
    assertThat(commit(copies[0], "a", 3)).isEqualTo(position);
    if (!withinASegment) {
      copies[0].close();
      copies[0] = open("first", "archive");
    }
    commit(copies[0], "c", 1);
    copies[0].close();

    Restore later = Restore.from(at("later"));
    assertThatThrownBy(() -> restored(later.withLog(at("archive"))))
        .isInstanceOf(StoreDamagedException.class)
        .hasMessageContainingAll("does not follow the backup", "position " + position);
    assertThat(restored(later.withLog(at("second")))).containsOnlyKeys("before", "b0", "b1", "b2");
  }

  @Test
  void aDataFileIsNotRecoveredWithTheOtherCopysLog() {
    partEqually();
    Engine second = open("second", "own");
    commit(second, "c", 1);
    second.abandon();
    Folders.write(at("second/troth.data"), Folders.read(at("first/troth.data")));

    Map<Path, ByteBuffer> mixed = Folders.contents(at("second"));
    assertThatThrownBy(() -> open("second", "unused"))
        .isInstanceOf(StoreDamagedException.class)
        .hasMessageContaining("two copies");
    assertThat(Folders.contents(at("second"))).isEqualTo(mixed);
    assertThatThrownBy(() -> Salvage.from(at("second")).into(at("salvaged")))
        .hasMessageContaining("two copies");
  }

  @ParameterizedTest
  @CsvSource({"60, 0", "60, 2", "110, 0", "110, 2"})
  void aStoresOwnDamagedCopyIsReplaced(int offset, int laterCommits) {
    Engine engine = open("first", "archive");
    engine.backup(Directory.created(at("backup")).disk(), () -> {});
    commit(engine, "a", 1);
    engine.maintain();
    Folders.edit(Folders.files(at("archive"), ".log").get(0), bytes -> bytes[offset] ^= 1);
    commit(engine, "b", laterCommits);
    engine.abandon();
    open("first", "archive").close();

    assertThat(restored(from("archive"))).containsKey("a0").hasSize(1 + laterCommits);
  }

  /** Closes both copies at the position that it returns, the second with an archive of its own. */
  private long partEqually() {
    Engine[] copies = fork(false);
    copies[1].close();
    Engine second = open("second", "own");
    long position = commit(copies[0], "a", 3);
    assertThat(commit(second, "b", 3)).isEqualTo(position);
    copies[0].close();
    second.close();
    return position;
  }

  /** Returns the original and its copy, both open, with a backup from before they parted. */
  private Engine[] fork(boolean whileOpen) {
    Engine first = open("first", "archive");
    first.backup(Directory.created(at("backup")).disk(), () -> {});
    try (Store store = first.newHandle(() -> {})) {
      store.run(tx -> tx.table(ACCOUNTS).put("before", 1L));
    }
    if (!whileOpen) {
      first.close();
    }
    Folders.copy(at("first"), at("second"));
    return new Engine[] {whileOpen ? first : open("first", "archive"), open("second", "archive")};
  }

  private Engine open(String store, String archive) {
    return Engine.open(
        Directory.created(at(store)).disk(),
        StoreOptions.builder().archiveDirectory(at(archive)).build());
  }

  /** Returns the log's position afterwards. */
  private static long commit(Engine engine, String prefix, int commits) {
    try (Store store = engine.newHandle(() -> {})) {
      IntStream.range(0, commits)
          .forEach(i -> store.run(tx -> tx.table(ACCOUNTS).put(prefix + i, 1L)));
      return store.management().getLogPosition();
    }
  }

  private Restore from(String log) {
    return Restore.from(at("backup")).withLog(at(log));
  }

  private Map<String, Long> restored(Restore restore) {
    restore.into(at("restored"));
    try (Store store = Store.open(at("restored"))) {
      return accounts(store);
    } finally {
      Folders.delete(at("restored"));
    }
  }

  private Path at(String name) {
    return home.resolve(name);
  }
}
