package dev.troth.internal.log;

import static java.util.Objects.requireNonNull;

import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The appenders that wait for the log, and who leads them. Thread-safe.
 *
 * <p>Busy committers that are left to themselves fall into two groups, one being forced while the
 * other queues. So a leader waits a moment for those that the last force has just let go, and one
 * force serves them all.
 *
 * <p>Only a leader whose whole group is applied hands over. So after a group that stopped halfway
 * nothing is ever logged or applied again, and no checkpoint or backup gets a turn.
 */
final class GroupQueue {
  private static final long LONGEST_GATHERING = TimeUnit.MICROSECONDS.toNanos(300);

  private @Nullable Appender first;
  private @Nullable Appender last;
  private volatile @Nullable Appender leader;
  private boolean closed;

  /** How many wait. Also read outside the monitor. */
  private volatile int count;

  /** How many appenders were about when the last group ended. Passed from leader to leader. */
  private int expected;

  private long patienceNanos;

  /** Queues an appender, unless the queue is closed. After one that {@code closes}, it is. */
  @SuppressWarnings("NonAtomicVolatileUpdate") // It changes only in the monitor.
  synchronized void add(Appender appender, boolean closes) {
    if (closed) {
      return;
    }
    if (last == null) {
      first = appender;
    } else {
      last.next = appender;
    }
    last = appender;
    count++;
    closed = closes;
    appender.queued = true;
    if (leader == null) {
      leader = appender;
    }
  }

  boolean isLedBy(Appender appender) {
    return leader == appender;
  }

  /** Returns whether the leader has left without handing over. */
  boolean isAbandoned() {
    Appender seen = leader;
    return seen != null && seen.hasLeft && leader == seen;
  }

  /** Gives the leader the first of its group. */
  @SuppressWarnings(
      "ThreadPriorityCheck") // No sleep is this short, and a spin holds the processor.
  Appender take() {
    if (count < expected && patienceNanos > 0) {
      long start = System.nanoTime();
      while (count < expected && System.nanoTime() - start < patienceNanos) {
        Thread.yield();
      }
    }
    synchronized (this) {
      Appender group = requireNonNull(first);
      expected = count;
      first = null;
      last = null;
      count = 0;
      return group;
    }
  }

  /**
   * Ends a leader's turn, and makes the first who waits the next.
   *
   * @param forceNanos how long the group's force took, or zero: a wait must cost less than it saves
   */
  void handOver(long forceNanos) {
    Appender next;
    synchronized (this) {
      expected += count;
      patienceNanos = Math.min(forceNanos, LONGEST_GATHERING);
      next = first;
      leader = next;
    }
    if (next != null) {
      next.wake();
    }
  }

  /** Refuses further appenders, and returns whether a leader is still at work. */
  synchronized boolean close() {
    closed = true;
    return leader != null && !isAbandoned();
  }
}
