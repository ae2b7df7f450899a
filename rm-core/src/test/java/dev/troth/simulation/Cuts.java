package dev.troth.simulation;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.troth.Codec;
import dev.troth.LockTimeoutException;
import dev.troth.Outcome;
import dev.troth.PreparedTransaction;
import dev.troth.Snapshot;
import dev.troth.Store;
import dev.troth.StoreOptions;
import dev.troth.Table;
import dev.troth.TableSpec;
import dev.troth.Transaction;
import dev.troth.internal.store.Engine;
import dev.troth.testing.SimulatedDisk;
import dev.troth.testing.StoreFixture;
import dev.troth.testing.WatchedDisk;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/** Opens what power cuts would leave, and holds it to the timeline. */
final class Cuts {
  /** Transactions in doubt are probed for their locks, so a refusal must come at once. */
  static final StoreOptions OPTIONS =
      StoreFixture.tiny()
          .lockTimeout(Duration.ZERO)
          .lockEscalation(24)
          .operations(List.of(Contents.STIR))
          .build();

  private final Timeline timeline;
  private final SplittableRandom random;
  private final Coverage coverage;

  Cuts(Timeline timeline, SplittableRandom random, Coverage coverage) {
    this.timeline = timeline;
    this.random = random;
    this.coverage = coverage;
  }

  /**
   * Cuts the power to a copy of the disk, and now and then again while that copy recovers or
   * closes.
   */
  void cut(SimulatedDisk disk) {
    SimulatedDisk survivor = disk.survivor(random);
    List<SimulatedDisk> again = new ArrayList<>();
    WatchedDisk watched = new WatchedDisk(survivor);
    watched.watch(
        (operation, file) -> {
          if (operation.isChange() && random.nextInt(100) == 0) {
            again.add(survivor.survivor(random));
          }
        });
    if (random.nextInt(10) == 0) {
      Engine.open(watched, OPTIONS).close();
      again.add(survivor.survivor(random));
    }
    Engine engine = Engine.open(watched, OPTIONS);
    watched.heal();
    Model found = examine(engine);
    for (SimulatedDisk second : again) {
      coverage.count("cuts during recovery");
      assertThat(examine(Engine.open(second, OPTIONS)))
          .as("the state after a second cut")
          .isSameAs(found);
    }
  }

  private Model examine(Engine engine) {
    try (Store store = engine.newHandle(engine::abandon)) {
      Model found = timeline.locate(store);
      coverage.count("cuts");
      coverage.count(
          found.equals(timeline.now())
              ? "cuts that kept everything"
              : "cuts that lost unforced work");
      assertThat(store.check().problems()).isEmpty();
      found.prepared().values().forEach(prepared -> probeLocks(store, prepared.locks()));
      commitInDoubt(store, found);
      try (Transaction tx = store.begin()) {
        assertThat(tx.table(TableSpec.records(Contents.RECORDS, Codec.BYTES)).append(new byte[0]))
            .isGreaterThan(Math.max(found.tables().highestId(), timeline.durable().highestId()));
      }
      return found;
    }
  }

  private void probeLocks(Store store, List<Model.Lock> locks) {
    if (locks.isEmpty()) {
      return;
    }
    Model.Lock lock = locks.get(random.nextInt(locks.size()));
    try (Transaction tx = store.begin()) {
      Table<String, ByteBuffer> table = tx.table(Contents.spec(lock.table()));
      Runnable conflict =
          lock.exclusive() ? () -> table.get(lock.key()) : () -> table.remove(lock.key());
      assertThat(catchThrowable(conflict::run))
          .as("%s", lock)
          .isInstanceOf(LockTimeoutException.class);
      coverage.count("locks found restored");
    }
  }

  /** Shows that the writes came back with the ids, and that the recovered store can be written. */
  private static void commitInDoubt(Store store, Model found) {
    if (found.prepared().isEmpty()) {
      return;
    }
    Model expected = found;
    for (PreparedTransaction prepared : store.prepared()) {
      assertThat(new String(prepared.attachment(), UTF_8)).isEqualTo("with " + prepared.id());
      prepared.commit();
      expected = expected.resolve(prepared.id(), Outcome.COMMIT, false);
    }
    try (Snapshot snapshot = store.snapshot()) {
      assertThat(Contents.read(snapshot)).isEqualTo(expected.tables());
    }
    assertThat(Model.backlog(store)).isEqualTo(expected.backlog());
  }
}
