package dev.troth.internal.log;

import java.util.concurrent.atomic.LongAccumulator;
import java.util.concurrent.atomic.LongAdder;

/** How often the log was forced, and how long that took. Thread-safe. */
public final class Forces {
  private final LongAdder count = new LongAdder();
  private final LongAdder nanos = new LongAdder();
  private final LongAccumulator longest = new LongAccumulator(Math::max, 0);

  void add(long took) {
    count.increment();
    nanos.add(took);
    longest.accumulate(took);
  }

  public long count() {
    return count.sum();
  }

  public long meanNanos() {
    return nanos.sum() / Math.max(1, count());
  }

  public long longestNanos() {
    return longest.get();
  }
}
