package dev.troth.internal.store;

import static java.util.Objects.requireNonNull;

import dev.troth.OutcomeUnknownException;
import dev.troth.StorageException;
import dev.troth.StoreDamagedException;
import dev.troth.StoreOptions;
import dev.troth.internal.io.ByteWriter;
import dev.troth.internal.io.Health;
import dev.troth.internal.log.Log;
import dev.troth.internal.page.Checkpoint;
import dev.troth.internal.page.Pager;
import dev.troth.spi.Pages;
import java.util.concurrent.locks.ReentrantLock;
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
  private final ReentrantLock turn = new ReentrantLock();

  /** The log's position when the last checkpoint began. */
  private volatile long begunAt;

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

  /** Makes the calling writer wait for a checkpoint if they have fallen far behind. */
  void catchUp() {
    if (isBehindBy(2)) {
      runIf(() -> isBehindBy(2));
    }
  }

  void runIf(BooleanSupplier stillWanted) {
    turn.lock();
    try {
      if (stillWanted.getAsBoolean()) {
        Boundary boundary = new Boundary();
        write(() -> log.append(boundary), boundary, false);
        log.trim(boundary.position);
      }
    } catch (OutcomeUnknownException | StorageException | StoreDamagedException e) {
      health.check(); // The caller's own work was not attempted, and must not seem to be in doubt.
      throw e;
    } finally {
      turn.unlock();
    }
  }

  /** Ends the log, and writes a checkpoint that needs none. */
  void runLast() {
    turn.lock();
    try {
      Boundary boundary = new Boundary();
      write(() -> log.appendLast(boundary), boundary, true);
      // A checkpoint needs room beside the one before it, which leaves up to half the file free.
      if (pager.vacateEnd()) {
        write(() -> boundary.apply(boundary.position), boundary, true);
      }
      pager.shrink();
    } finally {
      turn.unlock();
    }
  }

  /** Runs an action while no checkpoint does. */
  void between(Runnable action) {
    turn.lock();
    try {
      action.run();
    } finally {
      turn.unlock();
    }
  }

  private void write(Runnable append, Boundary boundary, boolean closed) {
    append.run();
    try {
      requireNonNull(boundary.pages)
          .write(boundary.position, closed, requireNonNull(boundary.prepared));
    } catch (RuntimeException | Error e) {
      health.fail(e);
      throw e;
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
    long position;
    @Nullable Checkpoint pages;
    @Nullable Consumer<ByteWriter> prepared;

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
    }
  }
}
