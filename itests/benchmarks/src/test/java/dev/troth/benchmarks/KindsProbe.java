package dev.troth.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.Codec;
import dev.troth.Durability;
import dev.troth.ReadableTable;
import dev.troth.Snapshot;
import dev.troth.Store;
import dev.troth.StoreOptions;
import dev.troth.Table;
import dev.troth.TableSpec;
import dev.troth.Transaction;
import dev.troth.examples.kinds.LongTree;
import dev.troth.spi.AccessMethod;
import dev.troth.testing.Tables;
import dev.troth.xa.XaSession;
import dev.troth.xa.XaStore;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.LongFunction;
import java.util.stream.LongStream;
import javax.transaction.xa.Xid;

/**
 * Compares the kinds of table, and two ways to count, and prints the figures as {@link Probe} does.
 */
final class KindsProbe {
  private static final int BATCH = 1000;
  private static final Duration EACH = Duration.ofSeconds(9);
  private static final AccessMethod LONG_TREE = new LongTree();

  private static final LongAdder COUNTED = new LongAdder();

  private KindsProbe() {}

  public static void main(String[] args) {
    Store store =
        Store.open(
            Path.of("store"),
            StoreOptions.builder()
                .cacheBytes(Records.CACHE_BYTES)
                .accessMethods(List.of(LONG_TREE))
                .build());
    List<Meter.Step> steps =
        switch (args[0]) {
          case "keys" ->
              gets(
                  store,
                  Records::key,
                  Records::value,
                  Records::verify,
                  List.of(
                      TableSpec.tree("tree", Codec.BYTES, Codec.BYTES),
                      TableSpec.hash("hash", Codec.BYTES, Codec.BYTES)));
          case "ids" ->
              gets(
                  store,
                  n -> n + 1,
                  id -> Records.value(Codec.LONG.encode(id)),
                  (id, value) -> Records.verify(Codec.LONG.encode(id), value),
                  List.of(
                      TableSpec.tree("tree", Codec.LONG, Codec.BYTES),
                      TableSpec.hash("hash", Codec.LONG, Codec.BYTES),
                      TableSpec.records("records", Codec.BYTES)));
          case "longs" ->
              gets(
                  store,
                  n -> Codec.LONG.decode(Arrays.copyOf(Records.key(n), Long.BYTES)),
                  key -> ~key,
                  KindsProbe::verify,
                  List.of(
                      TableSpec.tree("tree", Codec.LONG, Codec.LONG),
                      TableSpec.hash("hash", Codec.LONG, Codec.LONG),
                      TableSpec.of("own", LONG_TREE, Codec.LONG, Codec.LONG)));
          case "writes" -> writes(store);
          default ->
              List.of(
                  counting(
                      store,
                      table ->
                          table.put(
                              "hot",
                              Objects.requireNonNullElse(table.getForUpdate("hot"), 0L) + 1)),
                  counting(store, table -> table.add("hot", 1)));
        };
    int threads = args[0].equals("counter") ? 16 : 1;
    List<List<Double>> rates = steps.stream().<List<Double>>map(step -> new ArrayList<>()).toList();
    // The machine's speed changes from second to second, so gets take short turns. Writes need long
    // ones, to pay for their checkpoints.
    int rounds = args[0].matches("writes|counter") ? 9 : 90;
    for (int round = 0; round < rounds; round++) {
      for (int i = 0; i < steps.size(); i++) {
        rates.get(i).add(Meter.rate(threads, EACH.dividedBy(rounds), steps.get(i)));
      }
    }
    if (threads > 1) {
      assertThat(store.snapshot().table(Tables.ACCOUNTS).get("hot")).isEqualTo(COUNTED.sum());
    }
    rates.forEach(samples -> Probe.print(Meter.median(samples.subList(rounds / 4, rounds))));
    Runtime.getRuntime().halt(0);
  }

  /** Loads the tables, and returns for each a step of random gets. */
  private static <K, V> List<Meter.Step> gets(
      Store store,
      LongFunction<K> keys,
      Function<K, V> values,
      BiConsumer<K, V> verify,
      List<TableSpec<K, V>> specs) {
    List<Meter.Step> steps = new ArrayList<>();
    for (TableSpec<K, V> spec : specs) {
      for (int from = 0; from < Records.COUNT; from += BATCH) {
        try (Transaction tx = store.begin()) {
          Table<K, V> table = tx.table(spec);
          LongStream.range(from, from + BATCH)
              .mapToObj(keys)
              .forEach(key -> table.put(key, values.apply(key)));
          tx.commit(Durability.SOFT);
        }
      }
      steps.add(
          thread -> {
            List<K> wanted =
                ThreadLocalRandom.current().longs(BATCH, 0, Records.COUNT).mapToObj(keys).toList();
            try (Snapshot snapshot = store.snapshot()) {
              ReadableTable<K, V> table = snapshot.table(spec);
              wanted.forEach(key -> verify.accept(key, table.get(key)));
            }
            return BATCH;
          });
    }
    return steps;
  }

  /**
   * Returns steps of random overwrites, with and without digests, in commits of one put and of
   * many.
   */
  private static List<Meter.Step> writes(Store store) {
    List<TableSpec<byte[], byte[]>> specs =
        List.of(
            TableSpec.tree("tree", Codec.BYTES, Codec.BYTES),
            TableSpec.treeWithDigests("digests", Codec.BYTES, Codec.BYTES));
    gets(store, Records::key, Records::value, Records::verify, specs);
    List<Meter.Step> steps = new ArrayList<>();
    for (int puts : List.of(1, BATCH)) {
      for (TableSpec<byte[], byte[]> spec : specs) {
        steps.add(
            thread -> {
              try (Transaction tx = store.begin()) {
                Table<byte[], byte[]> table = tx.table(spec);
                Records.keys(ThreadLocalRandom.current().nextInt(Records.COUNT - puts), puts)
                    .forEach(key -> table.put(key, Records.value(key)));
                tx.commit(Durability.SOFT);
              }
              return puts;
            });
      }
    }
    return steps;
  }

  private static void verify(long key, long value) {
    if (value != ~key) {
      throw new AssertionError("A key has another's value");
    }
  }

  private static Meter.Step counting(Store store, Consumer<Table<String, Long>> increment) {
    return thread -> {
      try (XaSession session = XaStore.of(store).session()) {
        Xid xid = Xids.start(session.xaResource());
        increment.accept(session.table(Tables.ACCOUNTS));
        Xids.complete(session.xaResource(), xid);
      }
      COUNTED.increment();
      return 1;
    };
  }
}
