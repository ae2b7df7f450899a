package dev.troth.internal.page;

import dev.troth.internal.io.ByteWriter;
import dev.troth.internal.io.Cleanup;
import dev.troth.internal.io.Volume;
import dev.troth.spi.Pages;
import java.util.BitSet;
import java.util.UUID;
import java.util.function.Consumer;

/** A data file that is written whole, and has its name only once it is complete. */
public final class PageImage implements AutoCloseable {
  private static final String NAME = DataFile.NAME + Volume.UNFINISHED;

  private final Volume volume;
  private final DataFile file;
  private final Pager pager;
  private boolean finished;

  public PageImage(Volume volume, UUID storeId, long cacheBytes) {
    this.volume = volume;
    try {
      this.file = DataFile.unforced(volume, NAME, storeId);
    } catch (RuntimeException e) {
      Cleanup.after(e, this::delete);
      throw e;
    }
    this.pager = new Pager(file, cacheBytes, state -> {});
  }

  public Pager pager() {
    return pager;
  }

  /** Copies pages under their own ids, and runs {@code between} after each. */
  public void copy(Pages source, BitSet ids, Runnable between) {
    ids.stream()
        .forEach(
            id -> {
              pager.add(id, source.read(id).clone());
              pager.letGo();
              between.run();
            });
  }

  /** Makes it the data file of a store that was closed at a position of the log. */
  public void finish(long position, Consumer<ByteWriter> state) {
    pager.beginCheckpoint().write(position, true, state);
    file.close();
    volume.publish(DataFile.NAME);
    finished = true;
  }

  /** Deletes the file unless it was finished. */
  @Override
  public void close() {
    if (!finished) {
      try {
        file.close();
      } finally {
        delete();
      }
    }
  }

  private void delete() {
    volume.discard(NAME);
  }
}
