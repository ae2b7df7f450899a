package dev.troth.simulation;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.Durability;
import dev.troth.Outcome;
import dev.troth.PreparedTransaction;
import dev.troth.Snapshot;
import dev.troth.StorageException;
import dev.troth.Store;
import dev.troth.Transaction;
import dev.troth.TrothException;
import dev.troth.internal.page.DataFile;
import dev.troth.internal.store.Engine;
import dev.troth.testing.SimulatedDisk;
import dev.troth.testing.WatchedDisk;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.UUID;

/**
 * One random life of a store, on one thread so that its seed repeats it. Any error from the store
 * must follow a fault of the disk.
 */
final class History {
  private final SplittableRandom random;
  private final Coverage coverage;
  private final Timeline timeline = new Timeline();
  private final Cuts cuts;
  private final Weather weather;
  private final Archiving archiving;
  private final Map<Snapshot, Contents> snapshots = new LinkedHashMap<>();
  private SimulatedDisk disk = new SimulatedDisk();
  private Engine engine;
  private Store store;
  private int ids;

  /** How many more commits may be made in the middle of the running checkpoint. */
  private int interleavings;

  History(long seed, Weather weather, Coverage coverage) {
    this(seed, weather, coverage, null);
  }

  /** With {@code archiving}, each cut is followed by a restore too. */
  History(long seed, Weather weather, Coverage coverage, Archiving archiving) {
    this.archiving = archiving;
    this.random = new SplittableRandom(seed);
    this.weather = weather;
    this.coverage = coverage;
    this.cuts = new Cuts(timeline, random.split(), coverage);
  }

  void run(int steps) {
    if (archiving != null) {
      archiving.begin(disk, newId());
    }
    open();
    for (int step = 0; step < steps; step++) {
      try {
        step();
      } catch (TrothException e) {
        weather.explain(e, disk);
      }
      if (!store.isOpen()) {
        stop(engine::close);
        open();
      }
    }
    weather.calm(disk);
    assertThat(timeline.locate(store)).isSameAs(timeline.now());
    cut();
    stop(engine::close);
  }

  private void cut() {
    cuts.cut(disk);
    if (archiving != null) {
      archiving.rollForward(disk.survivor(random), timeline);
      coverage.count("restores");
    }
  }

  private UUID newId() {
    return new UUID(random.nextLong(), 0);
  }

  /** Archives unforced work, and is killed with more: the archive could get ahead, or lose it. */
  private void archiveAndKill() {
    transaction(true);
    engine.maintain();
    cut();
    transaction(true);
    stop(engine::abandon);
    open();
  }

  private void step() {
    if (archiving != null && random.nextInt(6) == 0) {
      archiveAndKill();
      return;
    }
    int choice = random.nextInt(100);
    if (choice < 62) {
      transaction(false);
    } else if (choice < 78) {
      resolve();
    } else if (choice < 80) {
      forget();
    } else if (choice < 83) {
      discardAction();
    } else if (choice < 88) {
      snapshot();
    } else if (choice < 93) {
      checkpoint();
    } else if (choice < 94) {
      engine.maintain();
    } else if (choice < 95) {
      store.compact();
      coverage.count("compactions");
    } else {
      restart();
    }
  }

  private void transaction(boolean small) {
    Model before = timeline.now();
    RandomWork work = new RandomWork(before.tables(), random, small, coverage);
    try (Transaction tx = store.begin()) {
      work.run(tx);
      int choice = random.nextInt(10);
      if (choice < 2 && before.prepared().size() < 3) {
        String id = "t" + ids++;
        timeline.advance(
            before.prepare(id, work.result),
            true,
            () -> tx.prepare(id, ("with " + id).getBytes(UTF_8)));
      } else if (choice < 9) {
        Durability durability = choice < 6 ? Durability.SOFT : Durability.FORCED;
        timeline.advance(
            before.commit(work.result),
            durability == Durability.FORCED && work.hasWritten(),
            () -> tx.commit(durability));
      }
    }
  }

  private void resolve() {
    List<PreparedTransaction> all = store.prepared();
    if (!all.isEmpty()) {
      PreparedTransaction prepared = all.get(random.nextInt(all.size()));
      Outcome outcome = random.nextInt(3) == 0 ? Outcome.ROLLBACK : Outcome.COMMIT;
      boolean byOperator = random.nextInt(4) == 0;
      Runnable byCoordinator = outcome == Outcome.COMMIT ? prepared::commit : prepared::rollback;
      timeline.advance(
          timeline.now().resolve(prepared.id(), outcome, byOperator),
          true,
          byOperator ? () -> prepared.force(outcome) : byCoordinator);
    }
  }

  private void forget() {
    store.forcedOutcomes().stream()
        .findFirst()
        .ifPresent(
            forced -> timeline.advance(timeline.now().forget(forced.id()), true, forced::forget));
  }

  private void discardAction() {
    store
        .pendingActions()
        .forEach(
            action -> {
              timeline.advance(timeline.now().withoutOldestAction(), true, action::discard);
              coverage.count("actions discarded");
            });
  }

  private void snapshot() {
    if (snapshots.size() < 1 + random.nextInt(3)) {
      snapshots.put(store.snapshot(), timeline.now().tables());
      return;
    }
    try (Snapshot snapshot =
        List.copyOf(snapshots.keySet()).get(random.nextInt(snapshots.size()))) {
      Contents expected = snapshots.remove(snapshot);
      assertThat(Contents.read(snapshot)).isEqualTo(expected);
      coverage.count("old snapshots read");
    }
  }

  private void checkpoint() {
    interleavings = random.nextInt(6);
    try {
      engine.checkpoint();
    } finally {
      interleavings = 0;
    }
  }

  /** Stands for a writer that runs beside the checkpoint's thread. */
  private void interleave() {
    int left = interleavings - 1;
    interleavings = 0;
    try {
      if (random.nextInt(3) == 0) {
        resolve();
      } else {
        transaction(true);
      }
      coverage.count("commits during a checkpoint");
      interleavings = left;
    } catch (TrothException e) {
      weather.explain(e, disk);
    }
  }

  private void restart() {
    int choice = random.nextInt(3);
    Model last = timeline.now();
    stop(choice == 0 ? engine::close : engine::abandon);
    if (choice == 2) {
      disk = disk.survivor(random);
    }
    boolean faultless = weather.faults() == 0;
    open();
    if (choice != 2 && faultless && weather.faults() == 0) {
      assertThat(timeline.now()).as("the state without a power cut").isSameAs(last);
    }
  }

  private void stop(Runnable how) {
    snapshots.clear();
    store.close();
    try {
      how.run();
    } catch (StorageException e) {
      weather.explain(e, disk);
    }
    assertThat(disk.openFiles()).isZero();
  }

  /** What a store shows once it is open must be durable, whatever it was read from. */
  private void open() {
    while (true) {
      weather.reopening();
      WatchedDisk watched = new WatchedDisk(disk);
      watched.watch(this::beforeOperation);
      engine = null;
      try {
        engine =
            Engine.open(
                watched, archiving == null ? Cuts.OPTIONS : archiving.options(), this::newId);
        store = engine.newHandle(() -> {});
        timeline.settle(timeline.locate(store));
        return;
      } catch (StorageException e) {
        weather.explain(e, disk);
        if (engine != null) {
          engine.abandon();
        }
        assertThat(disk.openFiles()).isZero();
      }
    }
  }

  private void beforeOperation(WatchedDisk.Operation operation, String file) {
    if (interleavings > 0
        && operation.isChange()
        && file.equals(DataFile.NAME)
        && random.nextInt(4) == 0) {
      interleave();
      if (!store.isOpen()) {
        return; // This operation was already under way when the store failed.
      }
    }
    if (operation.isChange() && weather.cutsNow()) {
      cut();
    }
    weather.before(operation, file, disk);
  }
}
