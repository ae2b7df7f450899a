package dev.troth.internal.io;

import java.lang.management.ManagementFactory;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * What the default options come to in this JVM. Stores that leave their cache at its default size
 * share a quarter of the heap, and large write sets likewise a sixteenth. Any other size counts as
 * it is given. One thread at a time may change a share, and any may read it.
 */
public final class HeapShare {
  public static final long DEFAULT_CACHE_BYTES = 64L << 20;
  public static final long DEFAULT_WRITE_SET_BYTES = 16L << 20;

  /** No share is smaller. A write set below this does not count as large. */
  public static final long LEAST_BYTES = 128 << 10;

  private static final long HEAP =
      ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getMax();
  private static final AtomicInteger CACHES = new AtomicInteger();
  private static final AtomicInteger WRITE_SETS = new AtomicInteger();

  private final long wanted;
  private final long total;

  /** Null if the size was chosen, and so is not shared. */
  private final @Nullable AtomicInteger users;

  private volatile boolean joined;

  private HeapShare(long wanted, long byDefault, int parts, AtomicInteger users) {
    this.wanted = wanted;
    this.total = HEAP / parts;
    this.users = wanted == byDefault && HEAP > 0 ? users : null;
  }

  public static HeapShare ofCache(long cacheBytes) {
    return new HeapShare(cacheBytes, DEFAULT_CACHE_BYTES, 4, CACHES);
  }

  public static HeapShare ofWriteSet(long writeSetBytes) {
    return new HeapShare(writeSetBytes, DEFAULT_WRITE_SET_BYTES, 16, WRITE_SETS);
  }

  /** Returns how much the locks of one transaction should take at most. */
  public static long forLocks() {
    return HEAP > 0 ? HEAP / 8 : Long.MAX_VALUE;
  }

  /** Returns how much it may take at present. */
  public long bytes() {
    if (users == null) {
      return wanted;
    }
    int sharers = Math.max(1, users.get() + (joined ? 0 : 1));
    return Math.min(wanted, Math.max(LEAST_BYTES, total / sharers));
  }

  /** Sets whether it counts among those who share. */
  public void setInUse(boolean inUse) {
    if (users != null && joined != inUse) {
      users.addAndGet(inUse ? 1 : -1);
      joined = inUse;
    }
  }
}
