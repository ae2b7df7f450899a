package dev.troth.internal.log;

import dev.troth.internal.io.ByteWriter;
import dev.troth.internal.io.Health;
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
  private final LogFiles files;
  private final Health health;
  private final ByteWriter out;

  private final GroupQueue queue;
  private final Forces forces = new Forces();

  private volatile long applied;

  /** Where the last mark ends. Written by leaders. */
  private volatile long marked;

  /** Starts a new segment at {@code start}. Nothing before it may be needed any more. */
  public LocalLog(LogPlace place, LogPoint start, long segmentBytes) {
    this.files = new LogFiles(place, start, segmentBytes);
    this.health = place.volume().health();
    this.queue = new GroupQueue(health);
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

  private void append(Entry entry, boolean last) {
    Appender appender = new Appender(entry);
    if (queue.add(appender, last) || appender.awaitTurn()) {
      lead();
    }
    appender.report(health);
  }

  private void lead() {
    List<Appender> group = queue.take();
    long forceNanos = 0;
    try {
      if (!health.hasFailed()) {
        forceNanos = store(group);
        apply(group);
      }
    } catch (RuntimeException | Error e) {
      // No iterator and no lambda: the failure may be that the heap is full.
      for (int i = 0; i < group.size(); i++) {
        group.get(i).failure = e;
      }
      health.fail(e);
    } finally {
      queue.handOver(group.size(), forceNanos);
      for (int i = 0; i < group.size(); i++) {
        group.get(i).finish();
      }
    }
  }

  /** Returns how long the force took, or zero if none was needed. */
  private long store(List<Appender> group) {
    boolean force = false;
    for (Appender appender : group) {
      appender.entry.writeTo(out);
      out.finish();
      appender.position = files.end();
      force |= appender.entry.forced();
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

  private void apply(List<Appender> group) {
    for (Appender appender : group) {
      appender.entry.apply(appender.position);
      appender.applied = true;
      applied = appender.position;
    }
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
