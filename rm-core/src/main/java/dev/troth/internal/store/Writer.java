package dev.troth.internal.store;

import dev.troth.StoreOptions;
import dev.troth.internal.io.Health;
import dev.troth.internal.log.LocalLog;
import java.time.Duration;

/** The half of an engine that a read-only one lacks: the log, checkpoints, and their thread. */
final class Writer {
  private static final Duration IDLE = Duration.ofSeconds(1);

  final LocalLog log;
  final Checkpointer checkpointer;
  final Worker worker;

  /** The log's position when the worker last looked. */
  private long lastSeen;

  Writer(Recovery state, Health health, StoreOptions options, String threadName) {
    log = state.startLog();
    checkpointer = new Checkpointer(log, state, health, options.checkpointBytes());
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
    if (checkpointer.isDue()) {
      checkpointer.runIf(checkpointer::isDue);
    } else if (log.position() == lastSeen) {
      log.mark();
    }
    lastSeen = log.position();
  }

  /** Stops all writing; with {@code checkpoint}, so that the next open needs no log. */
  void close(boolean checkpoint) {
    worker.close();
    try (log) {
      if (checkpoint) {
        checkpointer.runLast();
        log.discard();
      }
    } finally {
      checkpointer.between(() -> {}); // A writer that was catching up may still be in one.
    }
  }
}
