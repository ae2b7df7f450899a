package dev.troth.internal.store;

import dev.troth.InvalidStateException;
import dev.troth.StorageException;
import dev.troth.StoreOptions;
import dev.troth.internal.io.Health;
import dev.troth.internal.io.Heap;
import dev.troth.internal.log.LocalLog;
import dev.troth.internal.page.Pager;
import java.time.Duration;

/** The half of an engine that a read-only one lacks: the log, checkpoints, and their thread. */
final class Writer {
  private static final Duration IDLE = Duration.ofSeconds(1);

  /** How far the archive may lag behind the log. */
  private static final Duration ARCHIVE_LAG = Duration.ofMinutes(1);

  final LocalLog log;
  final Checkpointer checkpointer;
  final Worker worker;
  private final Pager pager;

  /** The log's position when the worker last looked. */
  private long lastSeen;

  private final boolean archives;
  private long archivedAtNanos = System.nanoTime() - ARCHIVE_LAG.toNanos();
  private long archivedUpTo;

  Writer(Recovery state, Health health, StoreOptions options, String threadName) {
    pager = state.pager;
    log = state.startLog();
    archives = options.archiveDirectory().isPresent();
    archivedUpTo = log.position();
    checkpointer = new Checkpointer(log, state, health, options);
    worker = new Worker(threadName, IDLE, this::maintain, health);
  }

  /** Runs before each append. */
  void pace() {
    if (checkpointer.isDue()) {
      worker.wake();
      checkpointer.catchUp();
    }
  }

  /** One round of the worker. */
  void maintain() {
    if (pager.hasTooManyDirty()) { // Its share of the heap has shrunk.
      Heap.requireRoom();
      log.pass(false, position -> pager.letGo());
    }
    if (checkpointer.isDue() || checkpointer.hasBegun()) {
      checkpointer.runIf(checkpointer::isDue);
    } else if (log.position() == lastSeen) {
      log.mark();
    }
    lastSeen = log.position();
    if (archives
        && lastSeen != archivedUpTo
        && System.nanoTime() - archivedAtNanos >= ARCHIVE_LAG.toNanos()) {
      archive();
    }
  }

  private void archive() {
    Heap.requireRoom();
    archivedAtNanos = System.nanoTime();
    try {
      checkpointer.between(log::archive);
      archivedUpTo = lastSeen;
    } catch (StorageException | InvalidStateException e) {
      System.getLogger("dev.troth")
          .log(System.Logger.Level.WARNING, "The log could not be archived, and stays for now", e);
    }
  }

  /**
   * Stops all writing; with {@code checkpoint}, so that the next open needs no log. May be repeated
   * without.
   */
  void close(boolean checkpoint) {
    worker.close();
    try (log) {
      if (checkpoint) {
        checkpointer.runLast();
        log.discard();
      }
    } finally {
      checkpointer.awaitIdle(); // A writer that was catching up may still be in one.
    }
  }
}
