package dev.troth.internal.log;

import dev.troth.OutcomeUnknownException;
import dev.troth.internal.io.ByteWriter;
import dev.troth.internal.io.Health;
import dev.troth.internal.io.Heap;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/**
 * The log on the store's own disk, with group commit.
 *
 * <p>There is no log thread. An appender that finds nobody at work becomes the <em>leader</em>: it
 * writes all entries that are queued, forces once if any of them needs it, and applies them. Those
 * that arrived meanwhile form the next group, and the first of them leads it.
 */
public final class LocalLog implements Log, AutoCloseable {
  private static final String UNKNOWN =
      "The store failed while this was being recorded, so it may or may not have taken effect. Open the store again to see which: ";

  private final LogFiles files;
  private final Health health;
  private final ByteWriter out;

  private final GroupQueue queue = new GroupQueue();

  /** For when the heap or the stack has no room for one that names the cause. */
  private final OutcomeUnknownException unknownOutcome =
      new OutcomeUnknownException(UNKNOWN + "the JVM ran out of memory");

  private final Forces forces = new Forces();

  private volatile long applied;

  /** Where the last mark ends. Written by leaders. */
  private volatile long marked;

  /** Starts a new segment at {@code start}. Nothing before it may be needed any more. */
  public LocalLog(LogPlace place, LogPoint start, long segmentBytes) {
    this.files = new LogFiles(place, start, segmentBytes);
    this.health = place.volume().health();

    this.out = new ByteWriter(RecordHeader.MAX_PAYLOAD, files::append);
    this.applied = start.position();
    this.marked = start.position();
  }

  @Override
  public void append(Entry entry) {
    append(entry, false);
  }

  @Override
  public void appendLast(Entry entry) {
    append(entry, true);
  }

  /** Once the entry is queued, nothing that can fail stands between its fate and the answer. */
  private void append(Entry entry, boolean last) {
    health.check();
    Appender appender = new Appender(entry);
    try {
      health.guard(() -> takeTurn(appender, last));
    } catch (RuntimeException | Error e) {
      if (!appender.queued) {
        throw e;
      }
    } finally {
      appender.hasLeft = true;
    }
    if (appender.applied) {
      return;
    }
    // A leader that begins it from now on can write nothing, since the engine has failed.
    if (!appender.begun) {
      if (appender.queued) {
        health.refuseUnfinished("An earlier commit");
      }
      health.check();
      throw health.closed();
    }
    OutcomeUnknownException unknown;
    try {
      Throwable cause = health.cause();
      unknown = new OutcomeUnknownException(UNKNOWN + cause, cause);
    } catch (RuntimeException | Error e) {
      unknown = unknownOutcome;
    }
    throw unknown;
  }

  private void takeTurn(Appender appender, boolean last) {
    queue.add(appender, last);
    if (queue.isLedBy(appender) || (appender.queued && appender.awaitTurn(queue, health))) {
      lead();
    }
  }

  private void lead() {
    Appender group = queue.take();
    health.check();
    for (Appender at = group; at != null; at = at.next) {
      at.begun = true;
    }
    long forceNanos = store(group);
    for (Appender at = group; at != null; at = at.next) {
      at.entry.apply(at.position);
      applied = at.position;
      at.applied = true;
    }
    queue.handOver(forceNanos);
    for (Appender at = group; at != null; at = at.next) {
      at.wake();
    }
  }

  /** Returns how long the force took, or zero if none was needed. */
  private long store(Appender group) {
    boolean force = false;
    for (Appender at = group; at != null; at = at.next) {
      at.entry.writeTo(out);
      out.finish();
      at.position = files.end();
      force |= at.entry.forced();
    }
    files.flush();
    if (!force) {
      return 0;
    }
    long start = System.nanoTime();
    files.force();
    long took = System.nanoTime() - start;
    forces.add(took);
    return took;
  }

  @Override
  public long position() {
    return applied;
  }

  @Override
  public LogPoint at(long position) {
    return files.at(position);
  }

  @Override
  public void trim(long position) {
    files.trim(position);
  }

  /**
   * Forces the log and records that it was, unless that is already on record. Without a later
   * record, damage to the last entries could not be told from a torn tail.
   */
  public void mark() {
    if (marked == applied) {
      return;
    }
    Heap.requireRoom();
    append(
        new Entry() {
          @Override
          public boolean forced() {
            return true;
          }

          @Override
          public void writeTo(ByteWriter unused) {
            files.mark();
          }

          @Override
          public void apply(long position) {
            marked = position;
          }
        });
  }

  /** Forces soft commits ahead of need, if there are many. Nothing relies on it. */
  public void writeBehind() {
    files.writeBehind();
  }

  /** Forces the log, and copies all of it to the archive. No trim may be running. */
  public void archive() {
    List<Stretch> durable = new ArrayList<>();
    pass(true, position -> durable.addAll(files.stretches()));
    durable.forEach(files::archive);
  }

  public Forces forces() {
    return forces;
  }

  public long bytes() {
    return Math.max(0, applied - files.start());
  }

  /** Deletes the log, after its last entry and a checkpoint that holds all of it. */
  public void discard() {
    files.discard();
  }

  /** Refuses new entries, waits for those under way, and closes the files as they are. */
  @Override
  public void close() {
    while (queue.close()) {
      LockSupport.parkNanos(TimeUnit.MICROSECONDS.toNanos(100));
    }
    files.close();
  }
}
