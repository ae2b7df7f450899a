package dev.troth.internal.page;

import dev.troth.StorageException;
import dev.troth.internal.io.Volume;
import java.util.UUID;

/** Pages in a file that is never forced or opened again, and is deleted when it is closed. */
public final class ScratchPages implements AutoCloseable {
  private static final String SUFFIX = ".scratch";

  private final Volume volume;
  private final String name;
  private final DataFile file;
  private final Pager pager;

  /** Makes the file beside a store's own. Its failures are not the store's. */
  public ScratchPages(Volume store, long number, long cacheBytes) {
    volume = store.scratch();
    name = "troth-" + number + SUFFIX;
    try {
      file = DataFile.unforced(volume, name, new UUID(0, 0));
    } catch (RuntimeException e) {
      delete(store, name);
      throw e;
    }
    pager = new Pager(file, cacheBytes, state -> {});
    pager.allocate(); // Zero is no page's id, here as in a store's tables.
  }

  /** Deletes the files that a killed process left. */
  public static void sweep(Volume volume) {
    volume.list().stream()
        .filter(name -> name.startsWith("troth-") && name.endsWith(SUFFIX))
        .forEach(name -> delete(volume, name));
  }

  public Pager pager() {
    return pager;
  }

  @Override
  public void close() {
    try {
      file.close();
    } catch (StorageException e) {
      warn(e);
    }
    delete(volume, name);
  }

  private static void delete(Volume volume, String name) {
    try {
      volume.discard(name);
    } catch (StorageException e) {
      warn(e);
    }
  }

  private static void warn(StorageException e) {
    System.getLogger("dev.troth")
        .log(System.Logger.Level.WARNING, "A scratch file may stay until the next open", e);
  }
}
