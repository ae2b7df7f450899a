package dev.troth.sync;

import static dev.troth.testing.Tables.noise;
import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.Codec;
import dev.troth.Durability;
import dev.troth.Store;
import dev.troth.StoreOptions;
import dev.troth.TableSpec;
import dev.troth.testing.ChildJvm;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * One side is empty, and the other is many times the heap. {@code -Dhuge} gives it 10,000,000
 * records.
 */
class HugeSyncTest {
  private static final TableSpec<Integer, byte[]> TABLE =
      TableSpec.treeWithDigests("table", Codec.INT, Codec.BYTES);

  public static void main(String[] arguments) {
    int records = Integer.parseInt(arguments[1]);
    try (Store full = open(arguments[0], "full");
        Store pulling = open(arguments[0], "pulling");
        Store pushed = open(arguments[0], "pushed")) {
      for (int batch = 0; batch < records; batch += 1_000) {
        IntStream keys = IntStream.range(batch, batch + 1_000);
        full.run(tx -> keys.forEach(key -> tx.table(TABLE).put(key, noise(key, 100))));
      }
      try (Peer fullPeer = Peer.local(full);
          Peer emptyPeer = Peer.local(pushed)) {
        System.out.print(Sync.of(pulling, TABLE).pull(fullPeer).changedHere() + " ");
        System.out.print(Sync.of(full, TABLE).push(emptyPeer).changedThere() + " ");
        System.out.print(Sync.of(pulling, TABLE).compare(emptyPeer).agreed());
      }
    }
  }

  @Test
  void itIsPulledAndPushedInASmallHeap(@TempDir Path directory) {
    int records = System.getProperty("huge") == null ? 500_000 : 10_000_000;
    assertThat(
            ChildJvm.run(
                ChildJvm.command(
                    List.of("-Xmx48m", "-XX:TieredStopAtLevel=4"),
                    HugeSyncTest.class,
                    directory,
                    records)))
        .isEqualTo(new ChildJvm.Result(0, records + " " + records + " true"));
  }

  /** The warning for a snapshot that is long open would mix with the answer. */
  private static Store open(String parent, String name) {
    return Store.open(
        Path.of(parent, name),
        StoreOptions.builder()
            .cacheBytes(2 << 20)
            .durability(Durability.SOFT)
            .warnAfter(Duration.ofDays(1))
            .build());
  }
}
