package dev.troth.xa.internal.narayana;

import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Rolls back the transactions that were given up, and repeats clean-ups that failed. Thread-safe.
 *
 * <p>The timer calls no resource and no callback. Workers do, and when one has been in a single
 * transaction for a whole tick another is started, so that a resource that never answers holds up
 * only its own transaction.
 */
final class Timeouts {
  private static final Duration TICK = Duration.ofMillis(100);

  private final LiveTransactions live;
  private final Repeater timer;
  private final Set<OwnThread> workers = ConcurrentHashMap.newKeySet();

  /** When a worker was last started, or turned to another transaction. */
  private volatile long lastStep = System.nanoTime() - TICK.toNanos();

  Timeouts(LiveTransactions live) {
    this.live = live;
    this.timer = new Repeater("troth-timeouts", TICK, this::tick);
  }

  void start() {
    timer.start();
  }

  /** Looks at the transactions now. */
  void wake() {
    timer.wake();
  }

  private void tick() {
    if (live.isEmpty() && live.awaitingTheApplication.isEmpty()) {
      return; // An idle coordinator allocates nothing here.
    }
    live.awaitingTheApplication.removeIf(resources -> resources.completionAsked);
    boolean work =
        !live.awaitingTheApplication.stream().allMatch(Enlistments::isApplicationUnaware);
    for (GuardedTransaction transaction : live.all()) {
      transaction.completion().expireIfDue();
      work |= transaction.completion().needsWorker();
    }
    if (work && System.nanoTime() - lastStep >= TICK.toNanos()) {
      workers.removeIf(worker -> !worker.isAlive());
      OwnThread worker = new OwnThread("troth-rollback", this::finishAll);
      workers.add(worker);
      lastStep = System.nanoTime();
      worker.start();
    }
  }

  private void finishAll() {
    for (GuardedTransaction transaction : live.all()) {
      if (transaction.completion().needsWorker()) {
        lastStep = System.nanoTime();
        OwnThread.survive(transaction.completion()::finishInBackground);
      }
    }
    for (Enlistments resources : List.copyOf(live.awaitingTheApplication)) {
      if (!resources.isApplicationUnaware()
          && live.awaitingTheApplication.remove(resources)
          && !resources.completionAsked) {
        lastStep = System.nanoTime();
        OwnThread.survive(resources::rollBackLeftovers);
      }
    }
    lastStep = System.nanoTime() - TICK.toNanos(); // The next need not wait for this one.
  }

  /** Ends the timer, and waits for the workers unless some are known to be stuck. */
  void stop(boolean someAreStuck) {
    timer.stop();
    timer.awaitEnd();
    if (someAreStuck) {
      workers.stream().filter(worker -> !worker.isGoneOrCurrent()).forEach(Thread::interrupt);
    } else {
      live.await(() -> workers.stream().allMatch(OwnThread::isGoneOrCurrent));
    }
  }
}
