package dev.troth.internal.log;

import dev.troth.internal.io.ByteWriter;
import dev.troth.internal.io.Health;
import dev.troth.internal.io.Volume;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;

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

  private final ReentrantLock queueLock = new ReentrantLock();
  private List<Appender> queue = new ArrayList<>();
  private boolean hasLeader;
  private boolean closed;

  private volatile long applied;

  /** Where the last mark ends. Written by leaders. */
  private volatile long marked;

  /** Starts a new segment at {@code position}. Nothing before it may be needed any more. */
  public LocalLog(Volume volume, UUID storeId, long position, long segmentBytes) {
    this.files = new LogFiles(volume, storeId, position, segmentBytes);
    this.health = volume.health();
    this.out = new ByteWriter(RecordHeader.MAX_PAYLOAD, files::append);
    this.applied = position;
    this.marked = position;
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
    if (enqueue(appender, last) || appender.awaitTurn()) {
      lead();
    }
    appender.report(health);
  }

  /** Returns whether the appender leads at once. */
  private boolean enqueue(Appender appender, boolean last) {
    queueLock.lock();
    try {
      health.check();
      if (closed) {
        throw health.closed();
      }
      queue.add(appender);
      closed = last;
      boolean leads = !hasLeader;
      hasLeader = true;
      return leads;
    } finally {
      queueLock.unlock();
    }
  }

  private void lead() {
    List<Appender> group = takeQueue();
    try {
      if (!health.hasFailed()) {
        store(group);
        apply(group);
      }
    } catch (RuntimeException | Error e) {
      group.forEach(appender -> appender.failure = e);
      health.fail(e);
    } finally {
      handOver();
      group.forEach(Appender::finish);
    }
  }

  private void store(List<Appender> group) {
    boolean force = false;
    for (Appender appender : group) {
      appender.entry.writeTo(out);
      out.finish();
      appender.position = files.end();
      force |= appender.entry.forced();
    }
    if (force) {
      files.force();
    } else {
      files.flush();
    }
  }

  private void apply(List<Appender> group) {
    for (Appender appender : group) {
      appender.entry.apply(appender.position);
      appender.applied = true;
      applied = appender.position;
    }
  }

  private List<Appender> takeQueue() {
    queueLock.lock();
    try {
      List<Appender> group = queue;
      queue = new ArrayList<>();
      return group;
    } finally {
      queueLock.unlock();
    }
  }

  private void handOver() {
    Appender next;
    queueLock.lock();
    try {
      hasLeader = !queue.isEmpty();
      next = hasLeader ? queue.get(0) : null;
    } finally {
      queueLock.unlock();
    }
    if (next != null) {
      next.promote();
    }
  }

  @Override
  public long position() {
    return applied;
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

  /** Deletes the log, after its last entry and a checkpoint that holds all of it. */
  public void discard() {
    files.discard();
  }

  /** Refuses new entries, waits for those under way, and closes the files as they are. */
  @Override
  public void close() {
    while (refuseEntries()) {
      LockSupport.parkNanos(TimeUnit.MICROSECONDS.toNanos(100));
    }
    files.close();
  }

  /** Returns whether a leader is still at work. */
  private boolean refuseEntries() {
    queueLock.lock();
    try {
      closed = true;
      return hasLeader;
    } finally {
      queueLock.unlock();
    }
  }
}
