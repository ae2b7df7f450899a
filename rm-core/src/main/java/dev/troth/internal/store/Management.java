package dev.troth.internal.store;

import dev.troth.CheckReport;
import dev.troth.CompactionReport;
import dev.troth.InvalidArgumentException;
import dev.troth.Outcome;
import dev.troth.Snapshot;
import dev.troth.Store;
import dev.troth.StoreMXBean;
import dev.troth.TableSpec;
import dev.troth.internal.io.Require;
import dev.troth.internal.io.Text;
import dev.troth.internal.io.Tidying;
import dev.troth.internal.log.LocalLog;
import dev.troth.internal.page.Pager;
import dev.troth.internal.txn.Activity;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;

/** An engine's {@link StoreMXBean}, which acts through one user's handle. */
final class Management implements StoreMXBean {
  private final Engine engine;
  private final Store store;
  private final Pager pager;
  private final Activity activity;

  Management(Engine engine, Store store) {
    this.engine = engine;
    this.store = store;
    this.pager = engine.state().pager;
    this.activity = engine.activity();
  }

  @Override
  public String getId() {
    return engine.id().toString();
  }

  @Override
  public boolean isFailed() {
    return engine.hasFailed();
  }

  @Override
  public boolean isBackup() {
    return engine.state().lineage().isBackup();
  }

  @Override
  public String getArchiveDirectory() {
    return engine.state().lineage().archive();
  }

  @Override
  public long getCommits() {
    return activity.commits();
  }

  @Override
  public long getRollbacks() {
    return activity.rollbacks();
  }

  @Override
  public long getDeadlocks() {
    return activity.deadlocks();
  }

  @Override
  public long getLockWaits() {
    return activity.lockWaits();
  }

  @Override
  public long getForces() {
    return ofLog(log -> log.forces().count());
  }

  @Override
  public long getMeanForceMicros() {
    return ofLog(log -> TimeUnit.NANOSECONDS.toMicros(log.forces().meanNanos()));
  }

  @Override
  public long getLongestForceMicros() {
    return ofLog(log -> TimeUnit.NANOSECONDS.toMicros(log.forces().longestNanos()));
  }

  @Override
  public long getCacheBytes() {
    return pager.cachedBytes();
  }

  @Override
  public long getCacheMisses() {
    return pager.misses();
  }

  @Override
  public long getDataFileBytes() {
    return pager.fileBytes();
  }

  @Override
  public long getUsedBytes() {
    return pager.usedBytes();
  }

  @Override
  public long getLogBytes() {
    return engine
        .log()
        .map(LocalLog::bytes)
        .orElseGet(() -> getLogPosition() - pager.checkpointPosition());
  }

  @Override
  public long getLogPosition() {
    return engine.log().map(LocalLog::position).orElseGet(() -> engine.state().end().position());
  }

  @Override
  public long getSnapshots() {
    return activity.snapshotAges().size();
  }

  @Override
  public long getOldestSnapshotMillis() {
    return activity.snapshotAges().stream().mapToLong(Duration::toMillis).max().orElse(0);
  }

  @Override
  public long getSnapshotBytes() {
    return pager.retainedBytes();
  }

  @Override
  public List<TableStatus> getTables() {
    try (Snapshot snapshot = store.snapshot()) {
      return snapshot.tables().stream()
          .map(
              table ->
                  new TableStatus(
                      table.name(),
                      table.kind(),
                      table.keyCodec(),
                      table.valueCodec(),
                      Objects.requireNonNullElse(
                          Tidying.unlessDamaged(snapshot.table(TableSpec.raw(table))::size), -1L)))
          .toList();
    }
  }

  @Override
  public List<ActiveStatus> getActiveTransactions() {
    return activity.active();
  }

  @Override
  public List<InDoubtStatus> getInDoubt() {
    return activity.inDoubt();
  }

  @Override
  public List<ForcedStatus> getForcedOutcomes() {
    return store.forcedOutcomes().stream()
        .map(
            forced ->
                new ForcedStatus(forced.id(), forced.outcome(), millisSince(forced.forcedAt())))
        .toList();
  }

  @Override
  public List<ActionStatus> getPendingActions() {
    return store.pendingActions().stream()
        .map(
            oldest ->
                new ActionStatus(
                    oldest.handler(),
                    1 + oldest.waitingBehind(),
                    millisSince(oldest.committedAt()),
                    oldest.failures(),
                    oldest.lastFailure().map(Throwable::toString).orElse("")))
        .toList();
  }

  @Override
  public void force(String id, Outcome outcome) {
    store
        .prepared(id)
        .orElseThrow(
            () -> new InvalidArgumentException("No transaction " + Text.quote(id) + " is in doubt"))
        .force(outcome);
  }

  @Override
  public void forget(String id) {
    store
        .forcedOutcome(id)
        .orElseThrow(
            () -> new InvalidArgumentException("There is no forced outcome of " + Text.quote(id)))
        .forget();
  }

  @Override
  public long backup(String directory) {
    return store.backup(Path.of(Require.present(directory, "The directory")));
  }

  @Override
  public CompactionReport compact() {
    return store.compact();
  }

  @Override
  public CheckReport check() {
    return store.check();
  }

  private long ofLog(Function<LocalLog, Long> figure) {
    return engine.log().map(figure).orElse(0L);
  }

  private static long millisSince(Instant time) {
    return Math.max(0, Duration.between(time, Instant.now()).toMillis());
  }
}
