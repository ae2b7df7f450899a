package dev.troth.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;

import com.arjuna.ats.arjuna.common.arjPropertyManager;
import com.arjuna.ats.internal.arjuna.utils.UuidProcessId;
import dev.troth.Store;
import dev.troth.StoreOptions;
import dev.troth.testing.Folders;
import dev.troth.xa.Coordinator;
import dev.troth.xa.XaSession;
import dev.troth.xa.XaStore;
import jakarta.transaction.TransactionManager;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.DoubleStream;

/** Measures one of the {@link Costs} in its working directory, and prints the figures. */
final class Probe {
  static final String FIGURE = "figure ";

  private static final Path STORE = Path.of("store");
  private static final int MANY = 10_000_000;

  private Probe() {}

  public static void main(String[] args) throws Exception {
    String[] words = args[0].split(" ", -1);
    switch (words[0]) {
      case "latency" -> latency();
      case "compact" -> compact();
      case "scale" -> scale();
      case "writeAndHalt" -> writeAndHalt();
      case "reopen" -> reopen();
      default -> jta(words[0].equals("bundled"), Integer.parseInt(words[1]));
    }
    Runtime.getRuntime().halt(0);
  }

  /** An eighth of the default interval, so that checkpoints run for most of the time. */
  private static void latency() throws Exception {
    try (TrothSubject loading = new TrothSubject(STORE)) {
      Runner.fill(loading.client(), Records.COUNT, 1000);
    }
    print((double) Folders.bytes(STORE, ""));
    TrothSubject troth =
        new TrothSubject(
            STORE,
            StoreOptions.builder()
                .cacheBytes(Records.CACHE_BYTES)
                .checkpointBytes(4 << 20)
                .build());
    Subject.Client client = troth.client();
    assertThat(client.scan()).isEqualTo(Records.COUNT);
    DoubleStream.Builder forces = DoubleStream.builder();
    DoubleStream.Builder commits = DoubleStream.builder();
    BareDisk disk = new BareDisk(Path.of("."));
    time(disk, 4, forces);
    time(client, 3, DoubleStream.builder());
    long before = roots();
    time(client, 25, commits);
    long checkpoints = (roots() - before) / 2;
    troth.close();
    time(disk, 4, forces);
    print(Meter.percentile(commits.build(), 0.999));
    print(Meter.percentile(forces.build(), 0.999));
    print((double) checkpoints);
  }

  /** Reads the serial of the first root, which each checkpoint raises by two. */
  private static long roots() throws IOException {
    try (RandomAccessFile file = new RandomAccessFile(STORE.resolve("troth.data").toFile(), "r")) {
      file.seek(8192 + Long.BYTES);
      return file.readLong();
    }
  }

  private static void time(Subject.Client client, int seconds, DoubleStream.Builder nanos) {
    Meter.rate(
        1,
        Duration.ofSeconds(seconds),
        thread -> {
          long start = System.nanoTime();
          Workload.FORCED_1.step(client, thread);
          nanos.add((double) (System.nanoTime() - start));
          return 1;
        });
  }

  /**
   * The sizes are those of the whole directory: the first while the store is open, with its log.
   */
  private static void compact() throws Exception {
    TrothSubject troth = new TrothSubject(STORE);
    Runner.fill(troth.client(), Records.COUNT, 1000);
    long start = System.nanoTime();
    troth.store.compact();
    double seconds = Meter.secondsSince(start);
    assertThat(troth.client().scan()).isEqualTo(Records.COUNT);
    print((double) Folders.bytes(STORE, ""));
    print(seconds);
    for (int from = 0; from < Records.COUNT; from += 1000) {
      List<byte[]> keys = Records.keys(from, 1000);
      troth.store.run(tx -> keys.forEach(tx.table(TrothSubject.RECORDS)::remove));
    }
    troth.store.compact();
    troth.close();
    print((double) Folders.bytes(STORE, ""));
  }

  private static void scale() throws Exception {
    try (TrothSubject troth = new TrothSubject(STORE, StoreOptions.defaults())) {
      Subject.Client client = troth.client();
      long log = 0;
      long start = System.nanoTime();
      for (int from = 0; from < MANY; from += 1000) {
        client.commit(Records.keys(from, 1000), false);
        log = Math.max(log, from % 20_000 == 0 ? Folders.bytes(STORE, ".log") : 0);
      }
      print(MANY / Meter.secondsSince(start));
      print(
          Meter.rate(
              1,
              Duration.ofSeconds(3),
              thread -> {
                client.get(Records.keys(ThreadLocalRandom.current().nextInt(MANY - 1000), 1000));
                return 1000;
              }));
      start = System.nanoTime();
      assertThat(client.scan()).isEqualTo(MANY);
      double scanned = MANY / Meter.secondsSince(start);
      troth.close();
      print(scanned);
      print((double) log);
    }
  }

  private static void writeAndHalt() throws Exception {
    Subject.Client client = new TrothSubject(STORE, StoreOptions.defaults()).client();
    print(
        Meter.rate(
            1,
            Duration.ofMillis(ThreadLocalRandom.current().nextInt(3000, 5000)),
            thread -> {
              client.commit(
                  Records.keys(ThreadLocalRandom.current().nextInt(MANY - 1000), 1000), false);
              return 1000;
            }));
  }

  private static void reopen() throws Exception {
    long start = System.nanoTime();
    TrothSubject troth = new TrothSubject(STORE, StoreOptions.defaults());
    double seconds = Meter.secondsSince(start);
    troth.client().get(Records.keys(0, 1000));
    troth.close();
    print(seconds);
  }

  private static void jta(boolean bundled, int threads) {
    List<Store> stores = List.of(Store.open(Path.of("first")), Store.open(Path.of("second")));
    TransactionManager manager =
        bundled
            ? Coordinator.start(Path.of("coordinator"), stores.toArray(Store[]::new))
                .transactionManager()
            : plainNarayana();
    Meter.Step step =
        thread -> {
          byte[] key = Records.key(ThreadLocalRandom.current().nextLong(1000) * threads + thread);
          manager.begin();
          for (Store store : stores) {
            XaSession session = XaStore.of(store).session();
            assertThat(manager.getTransaction().enlistResource(session.xaResource())).isTrue();
            session.table(TrothSubject.RECORDS).put(key, Records.value(key));
          }
          manager.commit();
          return 1;
        };
    Meter.rate(threads, Duration.ofSeconds(5), step);
    print(Meter.rate(threads, Duration.ofSeconds(3), step));
  }

  /** As it comes, but for the two sockets that it would open. */
  private static TransactionManager plainNarayana() {
    arjPropertyManager
        .getCoreEnvironmentBean()
        .setProcessImplementationClassName(UuidProcessId.class.getName());
    arjPropertyManager.getCoordinatorEnvironmentBean().setTransactionStatusManagerEnable(false);
    return com.arjuna.ats.jta.TransactionManager.transactionManager();
  }

  static void print(double figure) {
    System.out.println(FIGURE + figure);
  }
}
