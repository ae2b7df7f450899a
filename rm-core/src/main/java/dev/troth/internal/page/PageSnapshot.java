package dev.troth.internal.page;

import dev.troth.StoreDamagedException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;

/** The pages as they were at one moment. Thread-safe, and counted by reference. */
public final class PageSnapshot implements PageView, AutoCloseable {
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
    return pager.read(id, epoch, null);
  }

  @Override
  public byte[] read(long id, Predicate<byte[]> layout) {
    return pager.read(id, epoch, layout);
  }

  @Override
  public long mostPages() {
    return pager.mostPages();
  }

  /** Returns the size of the replaced pages that this snapshot keeps, alone or with others. */
  public long retainedBytes() {
    return pager.retainedPages(epoch) * SIZE;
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
