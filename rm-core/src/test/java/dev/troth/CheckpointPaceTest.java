package dev.troth;

import static dev.troth.testing.Tables.BLOBS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.testing.Folders;
import dev.troth.testing.StoreFixture;
import java.io.IOException;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Changed pages bound the work of a recovery, however much log is allowed. */
class CheckpointPaceTest {
  @RegisterExtension final StoreFixture fixture = new StoreFixture().withoutThreads();

  /** With no background thread, the writer checkpoints when one is due twice over. */
  @ParameterizedTest
  @CsvSource({"16, 256", "1024, 512"})
  void aSmallerCacheCheckpointsAfterFewerPages(long cacheMebibytes, int changedMebibytes)
      throws IOException {
    Store store =
        fixture.reopen(
            StoreOptions.builder().cacheBytes(cacheMebibytes << 20).checkpointBytes(1L << 40));
    byte[] value = new byte[1 << 20];
    int written = 0;
    for (long log = 0, before = -1; log > before && written < 600; written++) {
      try (Transaction tx = store.begin()) {
        tx.table(BLOBS).put(written, value);
        tx.commit(Durability.SOFT);
      }
      before = log;
      log = Folders.bytes(fixture.directory(), ".log");
    }
    assertThat(written).isBetween(changedMebibytes - 10, changedMebibytes + 1);
  }
}
