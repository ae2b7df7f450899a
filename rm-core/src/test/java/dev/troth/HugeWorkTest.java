package dev.troth;

import static dev.troth.testing.Tables.ACCOUNTS;
import static dev.troth.testing.Tables.BLOBS;
import static dev.troth.testing.Tables.accounts;
import static dev.troth.testing.Tables.noise;
import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.testing.ChildJvm;
import dev.troth.testing.StoreFixture;
import dev.troth.testing.Streams;
import dev.troth.testing.Tables;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * One value and one transaction that are many times the heap. {@code -Dhuge} runs them at full
 * size.
 */
class HugeWorkTest {
  private static final boolean HUGE = System.getProperty("huge") != null;
  private static final long VALUE_BYTES = HUGE ? 5_000_000_000L : 100_000_000;
  private static final int RECORDS = HUGE ? 2_000_000 : 80_000;

  private static final Operation<Long, byte[]> MEASURE =
      Operation.of(
          "measure",
          Codec.LONG,
          Codec.BYTES,
          (sum, bytes) -> (sum == null ? 0 : sum) + bytes.length);

  @RegisterExtension
  final StoreFixture fixture =
      new StoreFixture(StoreOptions.builder().operations(List.of(MEASURE)));

  /** Each step is a process, which dies without closing the store. */
  enum Step {
    WRITE_VALUE,
    READ_VALUE,
    PREPARE,
    COMMIT,
    VERIFY,
    CALL_OFTEN;

    public static void main(String[] arguments) throws IOException {
      // The warning for slow work would mix with the answer.
      StoreOptions.Builder options =
          StoreOptions.builder().operations(List.of(MEASURE)).warnAfter(Duration.ofDays(1));
      if (!HUGE) {
        options.cacheBytes(4 << 20).writeSetBytes(2 << 20);
      }
      Store store = Store.open(Path.of(arguments[0]), options.build());
      System.out.print(valueOf(arguments[1]).run(store));
      System.out.flush();
      Runtime.getRuntime().halt(0);
    }

    private Object run(Store store) throws IOException {
      return switch (this) {
        case WRITE_VALUE -> writeValue(store.begin());
        case READ_VALUE -> readValue(store.snapshot().table(BLOBS));
        case PREPARE -> prepare(store.begin());
        case COMMIT -> commit(store);
        case CALL_OFTEN -> callOften(store);
        case VERIFY -> Tables.countNoise(store);
      };
    }
  }

  @Test
  void aValueIsStreamedInAndOut() {
    String heap = HUGE ? "128m" : "24m";
    assertThat(run(heap, Step.WRITE_VALUE)).isEqualTo("COMMITTED");
    assertThat(run(heap, Step.READ_VALUE)).isEqualTo(VALUE_BYTES + " true");
  }

  @Test
  void aTransactionWithARolledBackChildIsPreparedKilledAndCommitted() {
    String heap = HUGE ? "256m" : "24m";
    assertThat(run(heap, Step.PREPARE)).isEqualTo("PREPARED");
    assertThat(run(heap, Step.COMMIT)).isEqualTo("0 " + RECORDS);
    assertThat(run(heap, Step.VERIFY)).isEqualTo(String.valueOf(RECORDS));
  }

  @Test
  void theArgumentsOfCallsOnOneKeyNeedNotFitTheHeap() {
    assertThat(run(HUGE ? "64m" : "24m", Step.CALL_OFTEN)).isEqualTo("{sum=100000000}");
  }

  private String run(String heap, Step step) {
    long start = System.nanoTime();
    List<String> flags =
        List.of("-Xmx" + heap, "-XX:TieredStopAtLevel=4", HUGE ? "-Dhuge" : "-Dsmall");
    ChildJvm.Result result =
        ChildJvm.run(ChildJvm.command(flags, Step.class, fixture.directory(), step));
    System.out.printf(
        "%s in a heap of %s: %.0f s%n", step, heap, (System.nanoTime() - start) / 1e9);
    assertThat(result.exitCode()).as(result.output()).isZero();
    return result.output();
  }

  private static Transaction.State writeValue(Transaction tx) throws IOException {
    Streams.writeNoise(tx.table(BLOBS).openOutput(1), VALUE_BYTES);
    tx.commit();
    return tx.state();
  }

  private static String readValue(ReadableTable<Integer, byte[]> table) throws IOException {
    long late = VALUE_BYTES - 100;
    return Streams.countNoise(table.openInput(1))
        + " "
        + Arrays.equals(table.read(1, late, 50), Streams.noiseAt(late, 50));
  }

  private static Transaction.State prepare(Transaction tx) {
    for (int i = 0; i < RECORDS; i++) {
      int key = (int) (i * 7919L % RECORDS);
      tx.table(BLOBS).put(key, noise(key, 1000));
      if (i == RECORDS / 2) {
        try (Transaction child = tx.begin()) {
          IntStream.range(-RECORDS / 10, RECORDS / 10)
              .forEach(other -> child.table(BLOBS).put(other, new byte[1000]));
        }
      }
    }
    tx.prepare("huge", new byte[0]);
    return tx.state();
  }

  private static Map<String, Long> callOften(Store store) {
    store.run(
        tx ->
            IntStream.range(0, 1_000)
                .forEach(i -> tx.table(ACCOUNTS).apply("sum", MEASURE, new byte[100_000])));
    return accounts(store);
  }

  private static String commit(Store store) {
    long before = size(store);
    store.prepared("huge").orElseThrow().commit();
    return before + " " + size(store);
  }

  private static long size(Store store) {
    try (Snapshot snapshot = store.snapshot()) {
      return snapshot.table(BLOBS).size();
    }
  }
}
