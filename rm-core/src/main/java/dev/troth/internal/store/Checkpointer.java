package dev.troth.internal.store;

import static java.util.Objects.requireNonNull;

import dev.troth.OutcomeUnknownException;
import dev.troth.StorageException;
import dev.troth.StoreDamagedException;
import dev.troth.StoreOptions;
import dev.troth.internal.io.ByteWriter;
import dev.troth.internal.io.Health;
import dev.troth.internal.io.Heap;
import dev.troth.internal.io.Mutex;
import dev.troth.internal.log.Log;
import dev.troth.internal.page.Checkpoint;
import dev.troth.internal.page.Pager;
import dev.troth.spi.Pages;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Decides when to checkpoint, and does it. Thread-safe; one checkpoint runs at a time. */
final class Checkpointer {
  /** Each changed page costs recovery a read and a write, however short the log is. */
  private static final int MOST_PAGES = 32 << 10;

  /** Changed pages that outgrow the cache are written anyway, so waiting longer saves little. */
  private static final int FEWEST_PAGES = 16 << 10;

  private final Log log;
  private final Pager pager;
  private final Recovery state;
  private final Health health;
  private final long bytesPerCheckpoint;
  private final long pagesPerCheckpoint;
  private final Mutex turn = new Mutex();

  /** The log's position when the last checkpoint began. */
  private volatile long begunAt;

  /** The checkpoint that has taken the changed pages and not yet stored them, if there is one. */
  private volatile @Nullable Boundary unfinished;

  Checkpointer(Log log, Recovery state, Health health, StoreOptions options) {
    this.log = log;
    this.pager = state.pager;
    this.state = state;
    this.health = health;
    this.bytesPerCheckpoint = options.checkpointBytes();
    this.pagesPerCheckpoint =
        Math.max(FEWEST_PAGES, Math.min(options.cacheBytes() / Pages.SIZE, MOST_PAGES));
    this.begunAt = log.position();
  }

  boolean isDue() {
    return isBehindBy(1);
  }

  /** Returns whether one has begun and is not finished. */
  boolean hasBegun() {
    return unfinished != null;
  }

  /** Makes the calling writer wait for a checkpoint if they have fallen far behind. */
  void catchUp() {
    if (isBehindBy(2)) {
      runIf(() -> isBehindBy(2));
    }
  }

  void runIf(BooleanSupplier stillWanted) {
    try {
      turn.run(
          () -> {
            finish();
            if (stillWanted.getAsBoolean()) {
              Heap.requireRoom();
              log.append(new Boundary(false));
              finish();
            }
          });
    } catch (OutcomeUnknownException | StorageException | StoreDamagedException e) {
      health.check(); // The caller's own work was not attempted, and must not seem to be in doubt.
      throw e;
    }
  }

  /** Ends the log, and writes a checkpoint that needs none. */
  void runLast() {
    turn.run(
        () -> {
          finish();
          Boundary boundary = new Boundary(true);
          log.appendLast(boundary);
          finish();
          // A checkpoint needs room beside the one before it, which leaves up to half the file
          // free.
          if (pager.vacateEnd()) {
            health.guard(() -> boundary.apply(boundary.position));
            finish();
          }
          pager.shrink();
        });
  }

  /** Runs an action while no checkpoint does. */
  void between(Runnable action) {
    turn.run(
        () -> {
          finish();
          action.run();
        });
  }

  /** Returns once no thread is at work on a checkpoint. */
  void awaitIdle() {
    turn.run(() -> {});
  }

  /**
   * Writes the checkpoint that has begun, if any. One that an Error cuts short waits for the next
   * call.
   */
  private void finish() {
    Boundary boundary = unfinished;
    if (boundary == null) {
      return;
    }
    health.check();
    Heap.requireRoom();
    try {
      requireNonNull(boundary.pages)
          .write(boundary.position, boundary.isLast, requireNonNull(boundary.prepared));
    } catch (RuntimeException e) {
      health.fail(e);
      throw e;
    }
    unfinished = null;
    if (!boundary.isLast) {
      log.trim(boundary.position);
    }
  }

  private boolean isBehindBy(int checkpoints) {
    return (log.position() - begunAt) / checkpoints >= bytesPerCheckpoint
        || pager.changedPages() / checkpoints >= pagesPerCheckpoint;
  }

  /**
   * An empty entry. Its turn is a moment between two transactions, with the log forced up to it.
   */
  private final class Boundary implements Log.Entry {
    final boolean isLast;
    long position;
    @Nullable Checkpoint pages;
    @Nullable Consumer<ByteWriter> prepared;

    Boundary(boolean isLast) {
      this.isLast = isLast;
    }

    @Override
    public boolean forced() {
      return true;
    }

    @Override
    public void writeTo(ByteWriter out) {}

    @Override
    public void apply(long at) {
      position = at;
      begunAt = at;
      pages = pager.beginCheckpoint();
      prepared = state.capture(log.at(at));
      unfinished = this;
    }
  }
}
