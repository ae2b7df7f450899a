package dev.troth;

import static dev.troth.testing.Tables.BLOBS;
import static dev.troth.testing.Tables.noise;
import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.testing.ChildJvm;
import dev.troth.testing.Folders;
import dev.troth.testing.StoreFixture;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** Neither a reader nor a salvage may write to the store, and both must replay its log. */
class RecoveryHeapTest {
  private static final int VALUE_BYTES = 200_000;

  @RegisterExtension
  final StoreFixture fixture =
      new StoreFixture(StoreOptions.builder().checkpointBytes(1 << 30).durability(Durability.SOFT))
          .withoutThreads();

  @TempDir Path temporary;
  @TempDir Path target;

  static final class Reader {
    public static void main(String[] arguments) {
      StoreOptions options = StoreOptions.builder().readOnly(true).cacheBytes(1 << 20).build();
      Path directory = Path.of(arguments[0]);
      try (Store store = Store.open(directory, options)) {
        CheckReport check = store.check();
        System.out.print("read " + check.records() + " " + check.problems());
      }
      System.out.print(", salvaged ");
      System.out.print(Salvage.from(directory).into(Path.of(arguments[1]), options).records());
    }
  }

  @Test
  void theLogMayChangeMorePagesThanTheHeapHolds() {
    Map<Path, ByteBuffer> files = crashAfter(200);
    assertThat(read(temporary)).isEqualTo("read 200 [], salvaged 200");
    assertThat(Folders.contents(fixture.directory())).isEqualTo(files);
    assertThat(temporary).isEmptyDirectory();
  }

  @Test
  void withoutATemporaryDirectoryTheHeapTakesThePages() {
    crashAfter(10);
    assertThat(read(temporary.resolve("missing")))
        .contains("keeps its changes on the heap", "read 10 [], salvaged 10");
  }

  private Map<Path, ByteBuffer> crashAfter(int values) {
    IntStream.range(0, values)
        .forEach(
            key -> fixture.store().run(tx -> tx.table(BLOBS).put(key, noise(key, VALUE_BYTES))));
    fixture.kill();
    return Folders.contents(fixture.directory());
  }

  private String read(Path temporaryDirectory) {
    List<String> flags = List.of("-Xmx20m", "-Djava.io.tmpdir=" + temporaryDirectory);
    return ChildJvm.run(ChildJvm.command(flags, Reader.class, fixture.directory(), target))
        .output();
  }
}
