package dev.troth.internal.page;

import dev.troth.StorageException;
import dev.troth.internal.io.TemporaryFile;
import dev.troth.spi.Pages;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The blocks that a reader's recovery has changed and that the cache has no room for. It may not
 * write to the store, so they lie in a sparse temporary file, at the offsets of their blocks.
 * Thread-safe.
 */
final class SpilledBlocks implements AutoCloseable {
  private final BitSet inFile = new BitSet();
  private @Nullable TemporaryFile file;

  /** Takes the place of the file where none can be made, as in a read-only container. */
  private final Map<Integer, byte[]> onHeap = new HashMap<>();

  synchronized void write(int block, byte[] bytes) {
    if (file == null && onHeap.isEmpty()) {
      try {
        file = new TemporaryFile();
      } catch (StorageException e) {
        System.getLogger("dev.troth")
            .log(
                System.Logger.Level.WARNING,
                "A read-only recovery keeps its changes on the heap. " + e.getMessage());
      }
    }
    if (file == null) {
      onHeap.put(block, bytes.clone());
    } else {
      file.content().write((long) block * Pages.SIZE, bytes, 0, Pages.SIZE);
      inFile.set(block);
    }
  }

  /** Returns null if the block was never written here. */
  synchronized byte @Nullable [] read(int block) {
    if (file != null && inFile.get(block)) {
      return file.content().read((long) block * Pages.SIZE, Pages.SIZE);
    }
    byte[] kept = onHeap.get(block);
    return kept == null ? null : kept.clone();
  }

  @Override
  public synchronized void close() {
    if (file != null) {
      file.close();
    }
  }
}
