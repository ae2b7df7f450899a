package dev.troth.xa.concurrency;

import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.Snapshot;
import dev.troth.Store;
import dev.troth.StoreOptions;
import dev.troth.internal.store.Engine;
import dev.troth.testing.Seeds;
import dev.troth.testing.SimulatedDisk;
import dev.troth.testing.StoreFixture;
import dev.troth.testing.Tables;
import dev.troth.testing.Task;
import dev.troth.testing.WatchedDisk;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ThreadLocalRandom;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * No lock wait ever times out here, and each thread must finish its share. So a deadlock that is
 * missed hangs the test, and so does a waiter that starves; a victim that is chosen 100 times fails
 * it. A seed fixes the work but not the threads' timing.
 */
@Tag(Seeds.TAG)
@SuppressWarnings("ThreadPriorityCheck") // Yielding only stirs the order of the threads.
class SerializabilityTest {
  private static final int THREADS = 12;
  private static final int SHARE = 150;

  private record Cut(SimulatedDisk disk, List<Attempt> acknowledged) {}

  private final ExecutorService children = Executors.newCachedThreadPool();
  private long committed;
  private long deadlocks;
  private long cutCount;

  @AfterEach
  void stop() {
    children.shutdown();
  }

  @Test
  void concurrentHistoriesAreSerializableAndSurvivePowerCuts() {
    Seeds.run(8, this::runHistory);

    System.out.printf(
        "%d transactions committed, %d deadlocks broken, %d power cuts%n",
        committed, deadlocks, cutCount);
    assertThat(deadlocks).isPositive();
  }

  private void runHistory(long seed) {
    StoreOptions options =
        StoreFixture.tiny()
            .lockTimeout(Duration.ofDays(1))
            .lockEscalation(seed % 2 == 0 ? 3 : 1000)
            .build();
    SimulatedDisk disk = new SimulatedDisk();
    WatchedDisk watched = new WatchedDisk(disk);
    Engine engine = Engine.open(watched, options);
    engine.startThreads();
    try (Store store = engine.newHandle(engine::close)) {
      Appenders appenders = new Appenders(store, children);
      Queue<Cut> cuts = new ConcurrentLinkedQueue<>();
      watched.watch(
          (operation, file) -> {
            if (operation == WatchedDisk.Operation.FORCE
                && ThreadLocalRandom.current().nextInt(50) == 0) {
              List<Attempt> acknowledged =
                  appenders.history.stream().filter(attempt -> attempt.committed).toList();
              cuts.add(new Cut(disk.survivor(ThreadLocalRandom.current()), acknowledged));
            }
            Thread.yield(); // Lets a group of commits gather.
          });

      new SplittableRandom(seed)
          .splits(THREADS)
          .map(
              random ->
                  Task.run(
                      () -> {
                        for (int i = 0; i < SHARE; i++) {
                          appenders.runOne((SplittableRandom) random);
                        }
                      }))
          .toList()
          .forEach(Task::result);

      watched.heal();
      HistoryCheck check = new HistoryCheck(appenders.history, lists(store));
      for (Cut cut : cuts) {
        Engine recovered = Engine.open(cut.disk, options);
        try (Store survivor = recovered.newHandle(recovered::abandon)) {
          check.checkSurvivor(lists(survivor), cut.acknowledged);
        }
      }
      committed += appenders.history.stream().filter(attempt -> attempt.committed).count();
      deadlocks += appenders.deadlocks.get();
      cutCount += cuts.size();
    }
  }

  private static Map<Integer, List<Long>> lists(Store store) {
    assertThat(store.check().problems()).isEmpty();
    try (Snapshot snapshot = store.snapshot()) {
      return Tables.drain(snapshot.table(Appenders.LISTS).scan());
    }
  }
}
