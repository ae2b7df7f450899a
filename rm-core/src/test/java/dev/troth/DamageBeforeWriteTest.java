package dev.troth;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.troth.internal.io.Disk;
import dev.troth.internal.io.DiskFile;
import dev.troth.internal.io.MemoryDisk;
import dev.troth.internal.page.DataFile;
import dev.troth.internal.store.Engine;
import dev.troth.testing.QuietLog;
import dev.troth.testing.StoreFixture;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * The apply cannot refuse, so whichever page is damaged, a call must meet it first or not at all.
 */
@ExtendWith(QuietLog.class)
class DamageBeforeWriteTest {
  private static final int BLOCK = 8192;
  private static final int KEYS = 60;
  private static final StoreOptions OPTIONS =
      StoreFixture.tiny().checkpointBytes(1 << 20).cacheBytes(8 << 20).build();

  static Stream<TableSpec<Long, byte[]>> kinds() {
    return Stream.of(
        TableSpec.tree("t", Codec.LONG, Codec.BYTES),
        TableSpec.treeWithDigests("t", Codec.LONG, Codec.BYTES),
        TableSpec.hash("t", Codec.LONG, Codec.BYTES),
        TableSpec.records("t", Codec.BYTES));
  }

  @ParameterizedTest
  @MethodSource("kinds")
  void noDamagedBlockStopsTheStoreOrKeepsItFromRecovering(TableSpec<Long, byte[]> spec)
      throws IOException {
    byte[] sound = dataFile(spec);
    int refusals = 0;
    for (int start = 3 * BLOCK; start < sound.length; start += BLOCK) {
      byte[] harmed = sound.clone();
      harmed[start + 5000] ^= 1;
      MemoryDisk disk = new MemoryDisk();
      disk.open(DataFile.NAME, Disk.Access.CREATE).write(0, harmed, 0, harmed.length);
      Engine engine;
      try {
        engine = Engine.open(disk, OPTIONS);
      } catch (StoreDamagedException inTheMapOrTheState) {
        continue;
      }
      try (Store store = engine.newHandle(engine::abandon)) {
        for (Consumer<Transaction> work : work(spec)) {
          Throwable refusal = catchThrowable(() -> store.run(work));
          if (refusal != null) {
            assertThat(refusal)
                .as("with block %d damaged", start / BLOCK)
                .isInstanceOf(StoreDamagedException.class);
            refusals++;
          }
        }
      }
      Engine.open(disk, OPTIONS).abandon();
    }
    assertThat(refusals).isGreaterThan(KEYS);
  }

  private static List<Consumer<Transaction>> work(TableSpec<Long, byte[]> spec) {
    List<Consumer<Transaction>> work = new ArrayList<>();
    work.add(tx -> tx.afterCommit("handler", new byte[1]));
    work.add(
        tx -> {
          tx.table(spec).put(1_000L, new byte[20_000]);
          tx.prepare("bulky", new byte[0]).commit();
        });
    work.add(tx -> tx.table(spec).write(1L, 8_000, new byte[9_000]));
    work.add(tx -> tx.table(spec).append(1L, new byte[9_000]));
    LongStream.rangeClosed(1, KEYS)
        .forEach(key -> work.add(tx -> tx.table(spec).put(key, new byte[3_900])));
    LongStream.rangeClosed(1, KEYS).forEach(key -> work.add(tx -> tx.table(spec).remove(key)));
    work.add(tx -> tx.drop(spec.name()));
    return work;
  }

  private static byte[] dataFile(TableSpec<Long, byte[]> spec) throws IOException {
    MemoryDisk disk = new MemoryDisk();
    Engine engine = Engine.open(disk, OPTIONS, () -> new UUID(1, 2));
    try (Store store = engine.newHandle(engine::close)) {
      LongStream.rangeClosed(1, KEYS)
          .forEach(
              key -> store.run(tx -> tx.table(spec).put(key, new byte[key == 1 ? 30_000 : 1_500])));
    }
    DiskFile file = disk.open(DataFile.NAME, Disk.Access.READ);
    byte[] bytes = new byte[(int) file.size()];
    file.read(0, bytes, 0, bytes.length);
    return bytes;
  }
}
