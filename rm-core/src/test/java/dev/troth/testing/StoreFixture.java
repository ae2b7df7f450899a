package dev.troth.testing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.Store;
import dev.troth.StoreClosedException;
import dev.troth.StoreFailedException;
import dev.troth.StoreOptions;
import dev.troth.internal.io.RealDisk;
import dev.troth.internal.store.Engine;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * A store in a temporary directory, which a test may crash, reopen and make fail. After the test
 * the checker must pass on the store as it stands, and again after a crash and a recovery.
 */
public final class StoreFixture implements AfterEachCallback {
  private final Path directory;
  private final WatchedDisk disk;
  private StoreOptions options;
  private boolean threads = true;
  private boolean damaged;
  private Engine engine;
  private Store store;

  public StoreFixture() {
    this(StoreOptions.builder());
  }

  public StoreFixture(StoreOptions.Builder options) {
    this.options = options.build();
    this.directory = Folders.temporary();
    this.disk = new WatchedDisk(new RealDisk(directory));
  }

  /**
   * Returns options with which pages are evicted, writes spilled, and segments and checkpoints
   * made, all the time.
   */
  public static StoreOptions.Builder tiny() {
    return StoreOptions.builder()
        .cacheBytes(128 << 10)
        .checkpointBytes(16 << 10)
        .writeSetBytes(16 << 10);
  }

  /** Returns options with which a lock that is in the way shows at once, as a timeout. */
  public static StoreOptions.Builder impatient() {
    return StoreOptions.builder().lockTimeout(Duration.ZERO);
  }

  /** Leaves background work out, so that every disk operation is the test's own. */
  public StoreFixture withoutThreads() {
    threads = false;
    return this;
  }

  public Path directory() {
    return directory;
  }

  public WatchedDisk disk() {
    return disk;
  }

  /** Returns the store, opening it if it is not open. */
  public Store store() {
    if (store == null) {
      Engine opened = Engine.open(disk, options);
      if (threads) {
        opened.startThreads();
      }
      engine = opened;
      store = opened.newHandle(opened::close);
    }
    return store;
  }

  public Engine engine() {
    store();
    return engine;
  }

  public void checkpoint() {
    engine.checkpoint();
  }

  public void close() {
    Store open = store;
    store = null;
    if (open != null) {
      open.close();
    }
  }

  /** Stops the store as the death of its process would. */
  public void kill() {
    if (store != null) {
      engine.abandon();
      close();
    }
    disk.heal();
  }

  public Store crashAndReopen() {
    kill();
    return store();
  }

  public Store reopen() {
    close();
    return store();
  }

  public Store reopen(StoreOptions.Builder newOptions) {
    options = newOptions.build();
    return reopen();
  }

  /** Says that the test has damaged the files beyond the store's own repair. */
  public void expectDamage() {
    damaged = true;
  }

  @Override
  public void afterEach(ExtensionContext context) {
    try {
      disk.heal();
      if (!damaged) {
        checkIfRunning();
        kill();
        options =
            StoreOptions.builder()
                .operations(options.operations())
                .accessMethods(options.accessMethods())
                .build();
        assertThat(store().check().problems()).isEmpty();
      }
    } finally {
      kill();
      Folders.delete(directory);
    }
    assertThat(disk.openFiles()).as("files left open").isZero();
  }

  private void checkIfRunning() {
    try {
      if (store != null) {
        assertThat(store.check().problems()).isEmpty();
      }
    } catch (StoreClosedException | StoreFailedException e) {
      kill(); // The test meant it to stop. It is checked after recovery.
    }
  }
}
