package dev.troth;

import static dev.troth.testing.Tables.BLOBS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.testing.ChildJvm;
import dev.troth.testing.FullHeap;
import dev.troth.testing.StoreFixture;
import dev.troth.testing.Streams;
import dev.troth.testing.Tables;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The default options fit a small heap, and an apply needs no more of it than the calls did. */
class SmallHeapTest {
  private static final Operation<byte[], Integer> FLIP =
      Operation.of(
          "flip",
          Codec.BYTES,
          Codec.INT,
          (value, at) -> {
            value[at] ^= 1;
            return value;
          });

  private static final long[] LIVE = new long[2];

  @TempDir Path directory;

  enum Job {
    /** Each store gets more than the heap holds, with all of them open, and is then recovered. */
    SEVERAL_STORES {
      @Override
      void run(Path home) throws IOException {
        for (int i = 0; i < 5; i++) {
          Store store = Store.open(home.resolve("store" + i));
          Transaction tx = store.begin();
          Streams.writeNoise(tx.table(BLOBS).openOutput(1), 30_000_000);
          tx.commit();
        }
      }
    },
    RECOVER {
      @Override
      void run(Path home) throws IOException {
        for (int i = 0; i < 5; i++) {
          Snapshot snapshot = Store.open(home.resolve("store" + i)).snapshot();
          assertThat(Streams.countNoise(snapshot.table(BLOBS).openInput(1))).isEqualTo(30_000_000);
        }
      }
    },
    MANY_PREPARES {
      @Override
      void run(Path home) {
        Store store = Store.open(home);
        for (int i = 0; i < 50; i++) {
          Transaction tx = store.begin();
          tx.table(BLOBS).put(i, new byte[800_000]);
          tx.prepare("id" + i, new byte[0]);
        }
      }
    },
    RESOLVE {
      @Override
      void run(Path home) {
        Store store = Store.open(home);
        store.prepared().forEach(PreparedTransaction::commit);
        assertThat(store.snapshot().table(BLOBS).size()).isEqualTo(50);
      }
    },
    SEVERAL_TRANSACTIONS {
      @Override
      void run(Path home) {
        Store store = Store.open(home);
        List<Transaction> open = Stream.generate(store::begin).limit(8).toList();
        for (int key = 0; key < 8 * 1500; key++) {
          open.get(key % 8).table(BLOBS).put(key, new byte[3000]);
        }
        open.forEach(Transaction::commit);
      }
    },
    MANY_TABLES {
      @Override
      void run(Path home) {
        Store.open(home)
            .run(
                tx -> {
                  for (int i = 0; i < 30 * 9000; i++) {
                    tx.table(TableSpec.tree("t" + i / 9000, Codec.INT, Codec.INT)).put(i, i);
                  }
                });
      }
    },
    /** The heap has room for the call, but is nearly full at the commit. */
    LARGE_OPERATION {
      @Override
      void run(Path home) {
        Store store =
            Store.open(
                home,
                StoreFixture.tiny().checkpointBytes(1 << 30).operations(List.of(FLIP)).build());
        store.run(tx -> tx.table(BLOBS).put(1, new byte[5 << 20]));
        Transaction tx = store.begin();
        tx.table(BLOBS).apply(1, FLIP, 7);
        FullHeap.fill(4 << 20);
        tx.commit();
        assertThat(store.snapshot().table(BLOBS).read(1, 7, 1)).containsExactly(1);
        FullHeap.release();
      }
    },
    /** A bulky transaction replaces each large value and changes each leaf, beside a snapshot. */
    BULK_UPDATE {

      @Override
      void run(Path home) {
        int pages = 8000;
        Operation<byte[], Integer> measure =
            Operation.of("measure", Codec.BYTES, Codec.INT, this::measure);
        Store store =
            Store.open(
                home,
                StoreFixture.tiny()
                    .checkpointBytes(1 << 30)
                    .lockEscalation(10)
                    .operations(List.of(measure))
                    .build());
        store.run(
            tx ->
                IntStream.range(0, 2 * pages)
                    .forEach(
                        key -> tx.table(BLOBS).put(key, new byte[key % 8 == 0 ? 5000 : 3900])));
        Snapshot before = store.snapshot();
        store.run(
            tx -> {
              tx.table(BLOBS).apply(-1, measure, 0);
              IntStream.range(0, 2 * pages)
                  .forEach(key -> tx.table(BLOBS).put(key, Tables.noise(key, 3900)));
              tx.table(BLOBS).apply(2 * pages, measure, 1);
            });
        assertThat((LIVE[1] - LIVE[0]) / pages).as("bytes of heap for each page").isLessThan(32);
        assertThat(Tables.drain(before.table(BLOBS).scan(Range.between(1, 8))).values())
            .hasSize(7)
            .containsOnly(new byte[3900]);
      }

      private byte[] measure(byte[] value, int index) {
        System.gc();
        LIVE[index] = Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
        return new byte[0];
      }
    };

    abstract void run(Path home) throws IOException;

    public static void main(String[] arguments) throws IOException {
      valueOf(arguments[1]).run(Path.of(arguments[0]));
      System.out.println("verified");
      Runtime.getRuntime().halt(0);
    }
  }

  @Test
  void severalStoresTakeMoreThanTheHeapAndAreRecoveredInIt() {
    run(Job.SEVERAL_STORES);
    run(Job.RECOVER);
  }

  @Test
  void transactionsInDoubtTakeMoreThanTheHeapAndAreRecoveredInIt() {
    run(Job.MANY_PREPARES);
    run(Job.RESOLVE);
  }

  @ParameterizedTest
  @EnumSource(names = {"SEVERAL_TRANSACTIONS", "MANY_TABLES", "LARGE_OPERATION", "BULK_UPDATE"})
  void theWorkFits(Job job) {
    run(job);
  }

  private void run(Job job) {
    List<String> flags = List.of("-Xmx32m", "-XX:+UseSerialGC", "-XX:MarkSweepDeadRatio=0");
    assertThat(ChildJvm.run(ChildJvm.command(flags, Job.class, directory, job)).output())
        .contains("verified");
  }
}
