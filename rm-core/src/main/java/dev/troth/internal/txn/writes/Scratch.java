package dev.troth.internal.txn.writes;

import dev.troth.internal.page.ScratchPages;
import dev.troth.internal.table.Content;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The heap that a family's write sets take, and the file to which they spill. */
public final class Scratch implements AutoCloseable {
  private final long budget;
  private final Supplier<ScratchPages> pages;
  private long heapBytes;
  private @Nullable ScratchFile file;
  private @Nullable Journal journal;

  public Scratch(long budget, Supplier<ScratchPages> pages) {
    this.budget = budget;
    this.pages = pages;
  }

  /** Returns how many bytes a stream may gather on the heap. */
  public int streamBuffer() {
    return (int) Math.min(budget / 16, 1 << 20);
  }

  /** Adds bytes to content that this method gave, or begins new content. */
  public Content append(@Nullable Content start, byte[] bytes) {
    return file().append((ScratchFile.Slice) start, Content.of(bytes));
  }

  /** Returns whether the file has failed, so that the family cannot go on. */
  public boolean hasFailed() {
    return file != null && file.hasFailed();
  }

  @Override
  public void close() {
    if (file != null) {
      file.close();
    }
  }

  boolean isInUse() {
    return file != null;
  }

  void count(long bytes) {
    heapBytes += bytes;
  }

  /**
   * A write set with next to nothing on the heap is left alone, however much its relatives have.
   */
  boolean wantsSpilled(long ownBytes) {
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
