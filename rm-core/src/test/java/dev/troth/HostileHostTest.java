package dev.troth;

import static dev.troth.testing.Tables.ACCOUNTS;
import static dev.troth.testing.Tables.BLOBS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.troth.testing.Folders;
import dev.troth.testing.StoreFixture;
import dev.troth.testing.Tables;
import dev.troth.testing.Task;
import java.io.File;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.JRE;
import org.junit.jupiter.api.io.TempDir;

/** What the program around a store may do to it: interrupt, close, reload and crowd it. */
class HostileHostTest {
  @TempDir Path directory;

  @Test
  void aStormOfInterruptsEndsOnlyWaitsAndEveryOutcomeIsTrue() {
    AtomicLong committed = new AtomicLong();
    Store store = Store.open(directory, StoreFixture.tiny().build());
    store.run(
        tx ->
            IntStream.range(0, 200)
                .forEach(key -> tx.table(BLOBS).put(key, Tables.noise(key, 4000))));
    AtomicInteger working = new AtomicInteger(4);
    List<Task<Object>> workers =
        IntStream.range(0, 4)
            .mapToObj(
                worker ->
                    Task.run(
                        () -> {
                          try {
                            for (int i = 0; i < 300; i++) {
                              readAndCount(store, (i * 7 + worker * 50) % 200, committed);
                            }
                          } finally {
                            if (working.decrementAndGet() == 0) {
                              store.close();
                            }
                          }
                        }))
            .toList();

    while (!workers.stream().allMatch(Task::isDone)) {
      workers.forEach(Task::interrupt);
      LockSupport.parkNanos(100_000);
    }

    workers.forEach(Task::result);
    assertThat(Folders.files(directory, ".log"))
        .as("the log of a store that closed cleanly")
        .isEmpty();
    try (Store reopened = Store.open(directory)) {
      assertThat(Tables.accounts(reopened)).containsExactly(entry("count", committed.get()));
    }
  }

  private static void readAndCount(Store store, int key, AtomicLong committed) {
    try (Transaction tx = store.begin()) {
      assertThat(tx.table(BLOBS).get(key)).isEqualTo(Tables.noise(key, 4000));
      increment(tx, "count");
      Thread.currentThread().interrupt();
      tx.commit();
      committed.incrementAndGet();
    } catch (WaitInterruptedException e) {
      // This call alone has failed.
    }
    assertThat(Thread.interrupted()).as("the flag is kept").isTrue();
  }

  @Test
  void whateverRacesWithCloseGetsAResultOrIsToldThatItIsClosed() {
    AtomicLong committed = new AtomicLong();
    for (int round = 0; round < 150; round++) {
      Store store = Store.open(directory, StoreFixture.tiny().durability(Durability.SOFT).build());
      store.prepared().forEach(PreparedTransaction::rollback);
      store.forcedOutcomes().forEach(ForcedOutcome::forget);
      List<Task<Object>> users =
          operations(store, committed).stream()
              .map(
                  operation ->
                      Task.run(
                          () -> {
                            while (true) {
                              operation.run();
                            }
                          }))
              .toList();
      LockSupport.parkNanos(round * 50_000L);

      store.close();

      assertThat(users)
          .allSatisfy(user -> assertThat(user.failure()).isInstanceOf(StoreClosedException.class));
    }
    try (Store store = Store.open(directory)) {
      assertThat(Tables.accounts(store)).containsEntry("count", committed.get());
      assertThat(store.check().problems()).isEmpty();
    }
  }

  private static List<Runnable> operations(Store store, AtomicLong committed) {
    Runnable count =
        () -> {
          store.run(tx -> increment(tx, "count"));
          committed.incrementAndGet();
        };
    return List.of(
        count,
        count,
        () -> store.run(tx -> tx.table(BLOBS).put(1, new byte[30_000])),
        () -> store.run(tx -> Tables.drain(tx.table(BLOBS).scanReverse())),
        () ->
            store.run(
                tx -> {
                  Transaction child = tx.begin();
                  child.savepoint().rollback();
                  child.table(TableSpec.tree("scratch", Codec.INT, Codec.INT)).clear();
                  child.commit();
                  tx.drop("scratch");
                }),
        () -> Tables.prepare(store, "one", "prepared", 1).commit(),
        () -> Tables.prepare(store, "two", "forced", 1).force(Outcome.ROLLBACK).forget(),
        () -> {
          try (Snapshot snapshot = store.snapshot()) {
            Tables.drain(snapshot.table(BLOBS).scan());
          }
        },
        () -> assertThat(store.check().problems()).isEmpty());
  }

  @Test
  void aThousandOpensLeaveNoThreadAndNoDescriptor() throws IOException {
    for (int i = 0; i < 1000; i++) {
      try (Store store = Store.open(directory)) {
        store.run(tx -> increment(tx, "count"));
      }
    }

    String id;
    try (Store store = Store.open(directory)) {
      assertThat(Tables.accounts(store)).containsExactly(entry("count", 1000L));
      id = store.id().toString().substring(0, 8);
    }
    assertThat(Thread.getAllStackTraces().keySet())
        .noneMatch(thread -> thread.getName().contains(id));
    assumeTrue(
        Files.isDirectory(Path.of("/proc/self/fd")), "The system lists a process's descriptors");
    for (File descriptor : new File("/proc/self/fd").listFiles()) {
      assertThat(descriptor.getCanonicalPath()).doesNotStartWith(directory.toRealPath().toString());
    }
  }

  /** Loaded beside the engine in a class loader of its own. */
  public static final class Guest implements Consumer<Path> {
    @Override
    public void accept(Path path) {
      TableSpec<Integer, byte[]> spec = TableSpec.tree("t", Codec.INT, Codec.BYTES);
      try (Store store =
              Store.open(
                  path,
                  StoreOptions.builder().cacheBytes(128 << 10).lockTimeout(Duration.ZERO).build());
          Transaction creator = store.begin();
          Transaction rival = store.begin()) {
        creator.table(spec).put(-1, new byte[0]);
        rival.table(spec).put(-2, new byte[0]);
        IntStream.range(0, 100).forEach(key -> creator.table(spec).put(key, new byte[9000]));
        try {
          rival.table(spec).get(1);
        } catch (LockTimeoutException expected) {
          rival.rollback();
        }
        creator.prepare("id", new byte[0]).force(Outcome.COMMIT).forget();
        store.run(tx -> tx.table(spec).scan(Range.atLeast(5)).next());
        store.check().problems().forEach(System.out::println);
      }
    }
  }

  @Test
  void aThrowawayClassLoaderIsCollectedWhileTheThreadsThatUsedItLiveOn() throws Exception {
    ExecutorService thread = Executors.newSingleThreadExecutor();
    try {
      WeakReference<ClassLoader> loader = thread.submit(this::useInALoaderOfItsOwn).get();

      await()
          .atMost(Duration.ofMinutes(1))
          .until(
              () -> {
                System.gc();
                return loader.get() == null;
              });
    } finally {
      thread.shutdown();
    }
  }

  private WeakReference<ClassLoader> useInALoaderOfItsOwn() throws Exception {
    URL[] code =
        Stream.of(Store.class, Guest.class)
            .map(type -> type.getProtectionDomain().getCodeSource().getLocation())
            .toArray(URL[]::new);
    try (URLClassLoader loader = new URLClassLoader(code, ClassLoader.getPlatformClassLoader())) {
      Class<?> guest = loader.loadClass(Guest.class.getName());
      guest.getMethod("accept", Path.class).invoke(guest.getConstructor().newInstance(), directory);
      return new WeakReference<>(loader);
    }
  }

  @Test
  @EnabledForJreRange(min = JRE.JAVA_21)
  void thousandsOfVirtualThreadsContendAndAllFinish() throws Exception {
    var threads =
        (ExecutorService) Executors.class.getMethod("newVirtualThreadPerTaskExecutor").invoke(null);
    try (Store store =
        Store.open(directory, StoreOptions.builder().lockTimeout(Duration.ofDays(1)).build())) {
      List<Callable<Object>> work =
          IntStream.range(0, 5000)
              .mapToObj(
                  i -> Executors.callable(() -> store.run(tx -> increment(tx, "key" + i % 10))))
              .toList();
      for (Future<Object> done : threads.invokeAll(work)) {
        done.get();
      }
      assertThat(Tables.accounts(store).values()).hasSize(10).containsOnly(500L);
    } finally {
      threads.shutdown();
    }
  }

  private static void increment(Transaction tx, String key) {
    Table<String, Long> table = tx.table(ACCOUNTS);
    table.put(key, Objects.requireNonNullElse(table.getForUpdate(key), 0L) + 1);
  }
}
