package dev.troth.xa;

import dev.troth.Store;
import dev.troth.StoreOptions;
import dev.troth.internal.io.MemoryDisk;
import dev.troth.internal.store.Engine;
import java.time.Duration;

/**
 * A store in memory with no threads, cheap enough to make thousands of. A locked key fails at once.
 */
final class RestartableStore implements AutoCloseable {
  private static final StoreOptions OPTIONS =
      StoreOptions.builder().lockTimeout(Duration.ZERO).checkpointBytes(1 << 20).build();

  private final MemoryDisk disk = new MemoryDisk();
  private Engine engine;
  private Store store;

  /** Returns the store, which is opened again if it has failed. */
  Store open() {
    if (store != null && !store.isOpen()) {
      close();
    }
    if (store == null) {
      engine = Engine.open(disk, OPTIONS);
      store = engine.newHandle(engine::close);
    }
    engine.cleanUp(); // Its timer would, within a tenth of a second.
    return store;
  }

  /** Stops it as the death of its process would. */
  @Override
  public void close() {
    engine.abandon();
    store.close();
    store = null;
  }
}
