package dev.troth.internal.page;

import dev.troth.StoreDamagedException;
import java.util.concurrent.atomic.AtomicInteger;

/** The pages as they were at one moment. Thread-safe, and counted by reference. */
public final class PageSnapshot implements Pages, AutoCloseable {
  private final Pager pager;
  private final long epoch;
  private final AtomicInteger references = new AtomicInteger(1);

  PageSnapshot(Pager pager, long epoch) {
    this.pager = pager;
    this.epoch = epoch;
  }

  /** Adds a reference to a snapshot that is open. */
  public PageSnapshot share() {
    references.incrementAndGet();
    return this;
  }

  @Override
  public byte[] read(long id) {
    return pager.read(id, epoch);
  }

  @Override
  public StoreDamagedException damaged(long id, String detail) {
    return pager.damaged(id, detail);
  }

  @Override
  public void close() {
    if (references.decrementAndGet() == 0) {
      pager.closeSnapshot(epoch);
    }
  }
}
