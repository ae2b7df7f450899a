package dev.troth.internal.txn.writes;

import dev.troth.internal.io.HeapShare;
import dev.troth.internal.page.ScratchPages;
import dev.troth.internal.table.Content;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The heap that a family's write sets take, and the file to which they spill. */
public final class Scratch implements AutoCloseable {
  private final HeapShare share;
  private final Supplier<ScratchPages> pages;
  private long heapBytes;
  private volatile @Nullable ScratchFile file;
  private @Nullable Journal journal;

  public Scratch(HeapShare share, Supplier<ScratchPages> pages) {
    this.share = share;
    this.pages = pages;
  }

  /** Returns how many bytes a stream may gather on the heap. */
  public int streamBuffer() {
    return (int) Math.min(share.bytes() / 16, 1 << 20);
  }

  /** Adds bytes to content that this method gave, or begins new content. */
  public Content append(@Nullable Content start, byte[] bytes) {
    return file().append((ScratchFile.Slice) start, Content.of(bytes));
  }

  /** Returns whether the file has failed, so that the family cannot go on. */
  public boolean hasFailed() {
    ScratchFile used = file;
    return used != null && used.hasFailed();
  }

  @Override
  public void close() {
    share.setInUse(false);
    if (file != null) {
      file.close();
    }
  }

  boolean isInUse() {
    return file != null;
  }

  void count(long bytes) {
    heapBytes += bytes;
    if (heapBytes > HeapShare.LEAST_BYTES) {
      share.setInUse(true);
    }
  }

  /**
   * A write set with next to nothing on the heap is left alone, however much its relatives have.
   */
  boolean wantsSpilled(long ownBytes) {
    long budget = share.bytes();
    return heapBytes > budget && ownBytes > budget / 256;
  }

  ScratchFile file() {
    if (file == null) {
      file = new ScratchFile(pages);
    }
    return file;
  }

  Journal journal() {
    if (journal == null) {
      journal = new Journal(file());
    }
    return journal;
  }
}
