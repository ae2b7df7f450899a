package dev.troth.internal.log;

import dev.troth.internal.io.Health;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;

/**
 * The appenders that wait for the log, and who leads them. Thread-safe.
 *
 * <p>Busy committers that are left to themselves fall into two groups, one being forced while the
 * other queues. So a leader waits a moment for those that the last force has just let go, and one
 * force serves them all.
 */
final class GroupQueue {
  private static final long LONGEST_GATHERING = TimeUnit.MICROSECONDS.toNanos(300);

  private final Health health;
  private final ReentrantLock lock = new ReentrantLock();
  private List<Appender> waiting = List.of();
  private boolean hasLeader;
  private boolean closed;

  /** The size of {@link #waiting}, for reading without the lock. */
  private volatile int count;

  /** How many appenders were about when the last group ended. Passed from leader to leader. */
  private int expected;

  private long patienceNanos;

  GroupQueue(Health health) {
    this.health = health;
  }

  /** Returns whether the appender leads at once. After a {@code last} one, all are refused. */
  boolean add(Appender appender, boolean last) {
    lock.lock();
    try {
      health.check();
      if (closed) {
        throw health.closed();
      }
      if (count == 0) {
        waiting = new ArrayList<>();
      }
      waiting.add(appender);
      count = waiting.size();
      closed = last;
      boolean leads = !hasLeader;
      hasLeader = true;
      return leads;
    } finally {
      lock.unlock();
    }
  }

  /** Gives the leader its group. It allocates nothing, so that a full heap cannot strand them. */
  @SuppressWarnings(
      "ThreadPriorityCheck") // A sleep cannot be this short, and a spin would keep them from the
  // processor.
  List<Appender> take() {
    if (count < expected && patienceNanos > 0) {
      long start = System.nanoTime();
      while (count < expected && System.nanoTime() - start < patienceNanos) {
        Thread.yield();
      }
    }
    lock.lock();
    try {
      List<Appender> group = waiting;
      waiting = List.of();
      count = 0;
      return group;
    } finally {
      lock.unlock();
    }
  }

  /**
   * Ends a leader's turn, and makes the first who waits the next.
   *
   * @param forceNanos how long the group's force took, or zero: a wait must cost less than it saves
   */
  void handOver(int groupSize, long forceNanos) {
    Appender next;
    lock.lock();
    try {
      expected = groupSize + waiting.size();
      patienceNanos = Math.min(forceNanos, LONGEST_GATHERING);
      hasLeader = !waiting.isEmpty();
      next = hasLeader ? waiting.get(0) : null;
    } finally {
      lock.unlock();
    }
    if (next != null) {
      next.promote();
    }
  }

  /** Refuses further appenders, and returns whether a leader is still at work. */
  boolean close() {
    lock.lock();
    try {
      closed = true;
      return hasLeader;
    } finally {
      lock.unlock();
    }
  }
}
