package dev.troth;

import static dev.troth.testing.Tables.BLOBS;
import static dev.troth.testing.Tables.noise;
import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.testing.ChildJvm;
import dev.troth.testing.StoreFixture;
import dev.troth.testing.Tables;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class LargerThanMemoryTest {
  private static final int RECORDS = 200_000;

  @RegisterExtension final StoreFixture fixture = new StoreFixture();

  /** Writes 200 MB in scattered order, reads it back, and dies without closing. */
  static final class Loader {
    public static void main(String[] arguments) {
      Store store =
          Store.open(
              Path.of(arguments[0]),
              StoreOptions.builder().cacheBytes(4 << 20).durability(Durability.SOFT).build());
      for (int batch = 0; batch < RECORDS; batch += 500) {
        IntStream keys = IntStream.range(batch, batch + 500).map(i -> (int) (i * 7919L % RECORDS));
        store.run(tx -> keys.forEach(key -> tx.table(BLOBS).put(key, noise(key, 1000))));
      }
      System.out.print(Tables.countNoise(store));
      System.out.flush();
      Runtime.getRuntime().halt(0);
    }
  }

  @Test
  void aStoreManyTimesTheHeapIsWrittenReadAndRecovered() {
    ChildJvm.Result result =
        ChildJvm.run(ChildJvm.command(List.of("-Xmx32m"), Loader.class, fixture.directory()));
    assertThat(result).isEqualTo(new ChildJvm.Result(0, String.valueOf(RECORDS)));
    assertThat(Tables.countNoise(fixture.store())).isEqualTo(RECORDS);
  }
}
