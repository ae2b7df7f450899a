package dev.troth;

import static dev.troth.testing.Tables.BLOBS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.testing.ChildJvm;
import dev.troth.testing.Streams;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A heap that could write a log can read it, although one segment is as large as the heap. */
class LogHeapTest {
  private static final long VALUE_BYTES = 20_000_000;

  @TempDir Path home;

  enum Step {
    WRITE_AND_DIE,
    RECOVER_AND_ARCHIVE,
    RESTORE;

    public static void main(String[] arguments) throws IOException {
      Path home = Path.of(arguments[0]);
      StoreOptions options =
          StoreOptions.builder()
              .cacheBytes(1 << 20)
              .writeSetBytes(1 << 20)
              .checkpointBytes(1 << 30)
              .archiveDirectory(home.resolve("archive"))
              .build();
      Step step = valueOf(arguments[1]);
      Path directory = home.resolve(step == RESTORE ? "restored" : "store");
      if (step == RESTORE) {
        Restore.from(home.resolve("backup"))
            .withLog(home.resolve("archive"))
            .into(directory, options);
      }
      Store store = Store.open(directory, options);
      if (step == WRITE_AND_DIE) {
        store.backup(home.resolve("backup"));
        Transaction tx = store.begin();
        Streams.writeNoise(tx.table(BLOBS).openOutput(1), VALUE_BYTES);
        tx.commit();
      }
      System.out.print(Streams.countNoise(store.snapshot().table(BLOBS).openInput(1)));
      System.out.flush();
      Runtime.getRuntime().halt(0);
    }
  }

  @Test
  void aFullSegmentIsRecoveredArchivedAndRestored() {
    for (Step step : Step.values()) {
      ChildJvm.Result result =
          ChildJvm.run(ChildJvm.command(List.of("-Xmx16m"), Step.class, home, step));
      assertThat(result.output()).as("%s", step).isEqualTo(String.valueOf(VALUE_BYTES));
    }
  }
}
