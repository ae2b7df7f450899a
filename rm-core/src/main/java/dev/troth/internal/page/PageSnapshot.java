package dev.troth.internal.page;

import dev.troth.StoreDamagedException;
import java.util.function.Predicate;

/** The pages as they were at one moment. Thread-safe. */
public final class PageSnapshot implements PageView, AutoCloseable {
  private final Pager pager;
  final long epoch;

  /** Guarded by the pager's lock. */
  boolean closed;

  PageSnapshot(Pager pager, long epoch) {
    this.pager = pager;
    this.epoch = epoch;
  }

  /** Returns another snapshot of the same moment, from one that is open. */
  public PageSnapshot share() {
    return pager.open(epoch);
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

  /** May be repeated. */
  @Override
  public void close() {
    pager.close(this);
  }
}
