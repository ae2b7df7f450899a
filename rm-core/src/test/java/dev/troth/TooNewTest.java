package dev.troth;

import static dev.troth.testing.Tables.BLOBS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.troth.internal.io.Bytes;
import dev.troth.testing.Folders;
import dev.troth.testing.QuietLog;
import dev.troth.testing.StoreFixture;
import dev.troth.testing.WatchedDisk;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Whatever reads a file of a later format refuses it as too new, and changes nothing. */
@ExtendWith(QuietLog.class)
class TooNewTest {
  /** For an offset in the file header, what the refusal says once bit 1 is flipped there. */
  private static final Map<Integer, String> NOVELTIES =
      Map.of(11, "format version 3", 12, "features 0x200000000000000", 19, "features 0x2,");

  private static final StoreOptions READ_ONLY = StoreOptions.builder().readOnly(true).build();

  private final Path home = Folders.temporary();
  private final Path archive = home.resolve("archive");
  private final Path backup = home.resolve("backup");
  private final Path target = home.resolve("target");

  @RegisterExtension
  final StoreFixture fixture =
      new StoreFixture(StoreFixture.tiny().archiveDirectory(archive)).withoutThreads();

  private final Path store = fixture.directory();

  /** Leaves a backup, an archive, and a crashed store whose oldest segment is not needed. */
  @BeforeEach
  void crash() {
    fixture.store().backup(backup);
    fixture.disk().fail(WatchedDisk.Operation.DELETE, ".log");
    for (int i = 0; i < 3; i++) {
      fixture.checkpoint();
      fixture.store().run(tx -> tx.table(BLOBS).put(1, new byte[5_000]));
    }
    fixture.kill();
  }

  @AfterEach
  void deleteFiles() {
    Folders.delete(home);
  }

  @Test
  void aDataFileIsRefused() {
    assertRefused(
        store.resolve("troth.data"), this::write, this::read, this::salvage, this::restore);
  }

  @Test
  void aSegmentThatIsNeededIsRefused() {
    List<Path> segments = Folders.files(store, ".log");
    assertRefused(
        segments.get(segments.size() - 1), this::write, this::read, this::salvage, this::restore);
  }

  @Test
  void aSegmentThatOpenWouldDeleteIsRefused() {
    assertRefused(Folders.files(store, ".log").get(0), this::write, this::read, this::restore);
  }

  @Test
  void anArchivedSegmentIsRefused() {
    assertRefused(Folders.files(archive, ".log").get(0), this::restore);
  }

  @Test
  void aBackupIsRefused() {
    assertRefused(
        backup.resolve("troth.data"),
        this::restore,
        () -> Store.open(backup).close(),
        () -> Store.open(backup, READ_ONLY).close(),
        () -> Salvage.from(backup).into(target, READ_ONLY));
  }

  private void write() {
    Store.open(store).close();
  }

  private void read() {
    Store.open(store, READ_ONLY).close();
  }

  private void salvage() {
    Salvage.from(store).into(target, READ_ONLY);
  }

  private void restore() {
    Restore.from(backup).withLog(archive).withLog(store).into(target);
  }

  private void assertRefused(Path file, Runnable... uses) {
    byte[] sound = Folders.read(file);
    NOVELTIES.forEach(
        (offset, message) -> {
          Folders.edit(
              file,
              bytes -> {
                bytes[offset] ^= 2;
                Bytes.putInt(bytes, 36, Bytes.checksum(bytes, 0, 36));
              });
          Map<Path, ByteBuffer> before = everyFile();
          for (Runnable use : uses) {
            assertThatThrownBy(use::run)
                .isInstanceOf(UnsupportedFormatException.class)
                .hasMessageContainingAll(file.getFileName().toString(), message);
            assertThat(everyFile().keySet()).isEqualTo(before.keySet());
            assertThat(everyFile()).isEqualTo(before);
          }
          Folders.write(file, sound);
        });
  }

  private Map<Path, ByteBuffer> everyFile() {
    Map<Path, ByteBuffer> files = Folders.contents(home);
    files.putAll(Folders.contents(store));
    return files;
  }
}
