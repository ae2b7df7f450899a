package dev.troth.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sleepycat.je.DatabaseEntry;
import com.sleepycat.je.LockMode;
import com.sleepycat.je.OperationStatus;
import dev.troth.Codec;
import dev.troth.Cursor;
import dev.troth.Store;
import dev.troth.StoreOptions;
import dev.troth.TableSpec;
import dev.troth.Transaction;
import dev.troth.testing.Folders;
import dev.troth.testing.Tables;
import dev.troth.testing.Task;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * Repeats the experiments of the TDBM and LLADD papers, and prints the figures as {@link Probe}
 * does.
 */
final class PapersProbe {
  private static final int INTEGERS = 1_000_000;
  private static final int ROUNDS = 5;
  private static final TableSpec<byte[], byte[]> HASH =
      TableSpec.hash("hash", Codec.BYTES, Codec.BYTES);

  private static final TableSpec<byte[], byte[]> NUMBERED =
      TableSpec.raw(TableSpec.records("records", Codec.BYTES).definition());

  /** A store with one table, for one experiment. */
  private interface Engine extends AutoCloseable {
    /** Puts the records that {@code source} gives in one forced transaction. */
    void insert(Consumer<BiConsumer<byte[], byte[]>> source);

    /** Reads each key in one transaction, and returns the total length of the values. */
    long read(List<byte[]> keys);

    /** Returns the total length of all values. */
    long iterate();

    @Override
    void close();
  }

  private PapersProbe() {}

  /**
   * Takes an experiment and an engine: {@code troth}, {@code records}, {@code volatile} or {@code
   * je}.
   */
  public static void main(String[] args) {
    String[] words = args[0].split(" ", -1);
    Supplier<Engine> engine =
        switch (words[1]) {
          case "troth" -> () -> troth(Store.open(fresh(), options()), HASH);
          case "records" -> () -> troth(Store.open(fresh(), options()), NUMBERED);
          case "volatile" -> () -> troth(Store.inMemory(options()), HASH);
          default -> () -> je(fresh());
        };
    Supplier<double[]> experiment =
        switch (words[0]) {
          case "short" -> tdbm(engine, 84_165, 1, 40, 8.9);
          case "large" -> tdbm(engine, 200, 143, 799_768, 79_000);
          case "integers" -> () -> integers(engine, 1);
          default -> () -> integers(engine, 200);
        };
    List<double[]> rounds =
        Stream.generate(experiment).limit(1 + ROUNDS).toList().subList(1, 1 + ROUNDS);
    for (int i = 0; i < rounds.get(0).length; i++) {
      int figure = i;
      Probe.print(Meter.median(rounds.stream().map(round -> round[figure]).toList()));
    }
    Runtime.getRuntime().halt(0);
  }

  /**
   * The paper gives only the extremes and the mean of its lengths, so these fall off exponentially.
   */
  private static Supplier<double[]> tdbm(
      Supplier<Engine> engine, int count, int shortest, int longest, double mean) {
    List<byte[]> keys =
        IntStream.range(0, count).mapToObj(n -> String.valueOf(n).getBytes(UTF_8)).toList();
    SplittableRandom random = new SplittableRandom(1);
    List<byte[]> values =
        IntStream.range(0, count)
            .map(
                n ->
                    n == 0
                        ? longest
                        : (int)
                            Math.min(
                                longest,
                                Math.round(
                                    shortest + random.nextExponential() * (mean - shortest))))
            .mapToObj(length -> Tables.noise(length, length))
            .toList();
    long total = values.stream().mapToLong(value -> value.length).sum();
    return () -> {
      try (Engine store = engine.get()) {
        return new double[] {
          seconds(
              () ->
                  store.insert(
                      put ->
                          IntStream.range(0, count)
                              .forEach(n -> put.accept(keys.get(n), values.get(n))))),
          seconds(() -> assertThat(store.read(keys)).isEqualTo(total)),
          seconds(() -> assertThat(store.iterate()).isEqualTo(total))
        };
      }
    };
  }

  /** Each thread inserts its share in one transaction. */
  private static double[] integers(Supplier<Engine> engine, int threads) {
    int share = INTEGERS / threads;
    double seconds =
        seconds(
            () -> {
              try (Engine store = engine.get()) {
                Task.inParallel(
                    threads,
                    thread ->
                        store.insert(
                            put ->
                                LongStream.rangeClosed(1, share)
                                    .map(n -> n + (long) thread * share)
                                    .mapToObj(Codec.LONG::encode)
                                    .forEach(n -> put.accept(n, n))));
                assertThat(
                        store.read(
                            List.of(Codec.LONG.encode(1L), Codec.LONG.encode((long) INTEGERS))))
                    .isEqualTo(2L * Long.BYTES);
              }
            });
    return new double[] {INTEGERS / seconds};
  }

  private static Engine troth(Store store, TableSpec<byte[], byte[]> spec) {
    return new Engine() {
      @Override
      public void insert(Consumer<BiConsumer<byte[], byte[]>> source) {
        store.run(tx -> source.accept(tx.table(spec)::put));
      }

      @Override
      public long read(List<byte[]> keys) {
        return store.call(
            tx -> keys.stream().map(tx.table(spec)::get).mapToLong(value -> value.length).sum());
      }

      @Override
      public long iterate() {
        long total = 0;
        try (Transaction tx = store.begin();
            Cursor<byte[], byte[]> cursor = tx.table(spec).scan()) {
          while (cursor.next()) {
            total += cursor.value().length;
          }
        }
        return total;
      }

      @Override
      public void close() {
        store.close();
      }
    };
  }

  private static Engine je(Path directory) {
    JeSubject je = new JeSubject(directory);
    return new Engine() {
      @Override
      public void insert(Consumer<BiConsumer<byte[], byte[]>> source) {
        inTransaction(
            tx -> {
              source.accept(
                  (key, value) ->
                      je.records.put(tx, new DatabaseEntry(key), new DatabaseEntry(value)));
              return 0;
            });
      }

      @Override
      public long read(List<byte[]> keys) {
        DatabaseEntry value = new DatabaseEntry();
        return inTransaction(
            tx ->
                keys.stream()
                    .mapToLong(
                        key -> {
                          je.records.get(tx, new DatabaseEntry(key), value, LockMode.DEFAULT);
                          return value.getSize();
                        })
                    .sum());
      }

      @Override
      public long iterate() {
        DatabaseEntry value = new DatabaseEntry();
        return inTransaction(
            tx -> {
              long total = 0;
              try (com.sleepycat.je.Cursor cursor = je.records.openCursor(tx, null)) {
                while (cursor.getNext(new DatabaseEntry(), value, LockMode.DEFAULT)
                    == OperationStatus.SUCCESS) {
                  total += value.getSize();
                }
              }
              return total;
            });
      }

      private long inTransaction(ToLongFunction<com.sleepycat.je.Transaction> work) {
        com.sleepycat.je.Transaction tx = je.environment.beginTransaction(null, null);
        long result = work.applyAsLong(tx);
        tx.commit();
        return result;
      }

      @Override
      public void close() {
        je.close();
      }
    };
  }

  private static StoreOptions options() {
    return StoreOptions.builder().cacheBytes(Records.CACHE_BYTES).build();
  }

  private static Path fresh() {
    Path directory = Path.of("store");
    Folders.delete(directory);
    assertThat(directory.toFile().mkdir()).isTrue();
    return directory;
  }

  private static double seconds(Runnable work) {
    long start = System.nanoTime();
    work.run();
    return Meter.secondsSince(start);
  }
}
