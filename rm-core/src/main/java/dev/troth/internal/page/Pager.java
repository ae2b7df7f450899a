package dev.troth.internal.page;

import static java.util.Objects.requireNonNull;

import dev.troth.StoreDamagedException;
import dev.troth.internal.io.ByteReader;
import dev.troth.internal.io.Health;
import dev.troth.internal.io.Mutex;
import dev.troth.spi.WritablePages;
import java.util.BitSet;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The pages of an open store.
 *
 * <p>One writer at a time changes the newest state in place, and the caller keeps it apart from
 * readers of that state, from {@link #snapshot} and from {@link #beginCheckpoint}. Snapshots and a
 * running checkpoint need no such care: each begins a new <em>epoch</em>, and the writer copies a
 * page of an earlier epoch if one of them can still see it.
 *
 * <p>A cached page is read without any lock, and pages are read and written outside the lock.
 *
 * <p>The pages are <em>unfit</em> from before the first change of a batch until after its last. If
 * the batch never ends they stay so, and no snapshot or checkpoint can ever take them.
 */
public final class Pager implements WritablePages, PageView {
  private final DataFile file;

  private final Space space;
  private final PageMap map;
  private final PageCache cache;
  private final BitSet allocated;
  private final AtomicLong mostPages;

  private final Mutex lock = new Mutex();
  private final Health health;
  private volatile boolean unfit;

  /** Changed under the lock, and only while the writer is kept out. */
  private long epoch = 1;

  private volatile boolean sawMalformed;
  private final LongAdder misses = new LongAdder();

  /** No id below this one is unused. */
  private int lowestUnused;

  /** The last checkpoint's. Checkpoints and checks take turns. */
  private StateChain state;

  /**
   * Opens the pages at their last checkpoint, and gives {@code restore} the state that was saved
   * with it, if any.
   */
  public Pager(DataFile file, long cacheBytes, Consumer<ByteReader> restore) {
    this(file, cacheBytes, StateChain.find(file, file.root().state()), restore);
  }

  private Pager(DataFile file, long cacheBytes, StateChain state, Consumer<ByteReader> restore) {

    this(file, cacheBytes, state, Allocation.restore(state, restore));
  }

  private Pager(DataFile file, long cacheBytes, StateChain state, Allocation allocation) {
    this.file = file;
    this.health = file.health();

    this.state = state;
    allocated = allocation.pages();

    mostPages = new AtomicLong(file.blocks());
    space = new Space(allocation.blocks());
    map = new PageMap(file, forMap(cacheBytes));
    cache = new PageCache(file, space, map, forPages(cacheBytes), allocated.cardinality());
  }

  private static int forMap(long cacheBytes) {
    return Math.max(PageMap.MAX_HEIGHT, capacity(cacheBytes) / 16);
  }

  private static int forPages(long cacheBytes) {
    return capacity(cacheBytes) - forMap(cacheBytes);
  }

  private static int capacity(long cacheBytes) {
    return (int) Math.min(cacheBytes / SIZE, 1 << 28);
  }

  /** Changes the size of the cache. Dirty pages stay until the writer next lets go. */
  public void resize(long cacheBytes) {
    map.resize(forMap(cacheBytes));
    changeCache(() -> cache.resize(forPages(cacheBytes)));
  }

  /** Runs the writer's changes that belong together. */
  public void change(Runnable batch) {
    requireFit();
    unfit = true;
    health.guard(batch);
    unfit = false;
  }

  /** Throws if a batch was left unfinished. The caller keeps the writer out. */
  public void requireFit() {
    if (unfit) {
      health.refuseUnfinished("A change of the pages");
    }
  }

  /** Opens the pages, and does without the checkpoint's state if that is damaged. */
  public static Pager salvaging(
      DataFile file, long cacheBytes, Consumer<ByteReader> restore, Consumer<String> losses) {
    try {
      return new Pager(file, cacheBytes, restore);
    } catch (StoreDamagedException e) {
      losses.accept(
          "Any transactions that were in doubt at the last checkpoint are lost: " + e.getMessage());
      return new Pager(file, cacheBytes, StateChain.empty(file), Allocation.walk(file));
    }
  }

  /** Returns how far the log was applied at the last checkpoint. */
  public long checkpointPosition() {
    return file.root().logPosition();
  }

  /** Returns whether the last checkpoint was that of a closing store. */
  public boolean wasClosed() {
    return file.root().closed();
  }

  /** Returns how many pages changed since the last checkpoint began. */
  public int changedPages() {
    return cache.changedPages();
  }

  /** Returns whether, as of a moment ago, every page was in memory and none was known to be bad. */
  public boolean holdsEverything() {
    return cache.holdsEverything() && !sawMalformed;
  }

  /** Returns the ids that are in use. The caller keeps the writer out. */
  public BitSet allocated() {
    return (BitSet) allocated.clone();
  }

  /** For the writer only. */
  public boolean isAllocated(long id) {
    return id >= 0 && id < allocated.length() && allocated.get((int) id);
  }

  @Override
  public byte[] read(long id) {
    return read(id, Long.MAX_VALUE, null);
  }

  @Override
  public byte[] read(long id, Predicate<byte[]> layout) {
    return read(id, Long.MAX_VALUE, layout);
  }

  @Override
  public long mostPages() {
    return mostPages.get();
  }

  byte[] read(long id, long asOf, @Nullable Predicate<byte[]> layout) {
    Frame frame = cache.peek(id);
    byte[] data = frame != null && frame.born <= asOf ? frame.data : null;
    if (frame == null || data == null) {
      return load(id, asOf, layout);
    }
    if (!frame.used) {
      frame.used = true;
    }
    // The branches do the same. In the first the processor can start to fetch the page while it
    // still waits for the frame, which saves a random read one of its few cache misses.
    byte[] guess = cache.guess(id);
    if (guess == data) {
      return vet(frame, guess, layout);
    }
    return vet(frame, data, layout);
  }

  /** A frame, with what it held under the lock. */
  private static final class Version {
    final Frame frame;
    final BlockRef ref;
    final byte @Nullable [] data;

    Version(Frame frame) {
      this.frame = frame;
      this.ref = frame.ref;
      this.data = frame.data;
    }
  }

  private byte[] load(long id, long asOf, @Nullable Predicate<byte[]> layout) {
    Version version =
        lock.call(
            () -> {
              health.check();
              return new Version(cache.version(id, asOf));
            });
    Frame frame = version.frame;
    BlockRef ref = version.ref;
    if (version.data != null) {
      return vet(frame, version.data, layout);
    }
    misses.increment();
    byte[] data = file.read(ref, () -> "page " + id);
    changeCache(
        () -> {
          if (frame.isNeeded() && frame.data == null && frame.ref.isSameAs(ref)) {
            cache.fill(frame, data);
          }
        });
    return vet(frame, data, layout);
  }

  @SuppressWarnings("ReferenceEquality") // Only the very same test may be skipped.
  private byte[] vet(Frame frame, byte[] data, @Nullable Predicate<byte[]> layout) {
    if (layout != null && frame.vettedBy != layout) {
      boolean passed = false;
      try {
        passed = layout.test(data);
      } finally {
        if (!passed) {
          sawMalformed = true;
        }
      }
      if (!passed) {
        throw damaged(frame.id, "has a malformed layout");
      }
      frame.vettedBy = layout;
    }
    return data;
  }

  @Override
  public byte[] write(long id) {
    Frame frame = cache.peek(id);
    if (frame != null && frame.writableIn == epoch) {
      return requireNonNull(frame.data);
    }
    byte[] content = read(id);
    return lock.call(
        () -> {
          health.check();
          Frame current = cache.current(id);
          health.guard(() -> cache.makeWritable(current, content, epoch));
          return requireNonNull(requireNonNull(cache.peek(id)).data);
        });
  }

  @Override
  public long allocate() {
    int id = allocated.nextClearBit(lowestUnused);
    lowestUnused = id + 1;
    add(id, new byte[SIZE]);
    return id;
  }

  /** Takes over an array as the page of an id that is not in use. */
  void add(int id, byte[] content) {
    changeCache(
        () -> {
          allocated.set(id);
          cache.add(id, content, epoch);
        });
    health.check();
    mostPages.incrementAndGet();
  }

  @Override
  public void free(long id) {
    lock.run(
        () -> {
          health.check();
          Frame frame = cache.current(id);
          health.guard(() -> cache.free(frame, epoch));
          allocated.clear((int) id);
        });
    lowestUnused = Math.min(lowestUnused, (int) id);
  }

  /** Returns whether {@link #letGo} has pages to write. */
  public boolean hasTooManyDirty() {
    return cache.hasTooManyDirty();
  }

  /** Declares that the writer holds no page, so that changed pages may leave the cache. */
  public void letGo() {
    while (cache.hasTooManyDirty()) {
      health.check();
      Frame victim = lock.call(() -> cache.hasTooManyDirty() ? cache.coldestDirty() : null);
      if (victim != null) {
        victim.writableIn = -1;
        writeOut(victim);
      }
    }
  }

  @Override
  public StoreDamagedException damaged(long id, String detail) {
    return file.damaged("page " + id + " " + detail);
  }

  /** Fixes the present state for reading. */
  public PageSnapshot snapshot() {
    requireFit();
    return lock.call(() -> open(epoch++));
  }

  PageSnapshot open(long snapshotEpoch) {
    PageSnapshot snapshot = new PageSnapshot(this, snapshotEpoch);
    changeCache(() -> cache.openSnapshot(snapshotEpoch));
    return snapshot;
  }

  long retainedPages(long snapshotEpoch) {
    return lock.call(() -> cache.retainedPages(snapshotEpoch));
  }

  void close(PageSnapshot snapshot) {
    changeCache(
        () -> {
          if (!snapshot.closed) {
            snapshot.closed = true;
            cache.closeSnapshot(snapshot.epoch);
          }
        });
  }

  /** Fixes the present state for writing out. One checkpoint runs at a time. */
  public Checkpoint beginCheckpoint() {
    requireFit();
    return lock.call(
        () -> {
          epoch++;
          return new Checkpoint(
              this, file, space, map, state, cache.beginCheckpoint(), allocated());
        });
  }

  /** Gives a captured frame a block in the next root, and in the same step tells {@code stored}. */
  void store(Frame frame, Consumer<BlockRef> stored) {
    writeOut(frame);
    changeCache(
        () -> {
          cache.uncapture(frame);
          stored.accept(frame.ref);
        });
    health.check();
  }

  void finishCheckpoint(PageMap.Top top, StateChain newState) {
    state = newState;
    changeCache(() -> cache.finishCheckpoint(top));
  }

  /**
   * Marks as changed the cached pages that keep the file more than half as long again as it need
   * be, and returns whether there were any. The next checkpoint then moves them to the lowest free
   * blocks.
   */
  public boolean vacateEnd() {
    int limit = (int) Math.min(space.used() * 3L / 2, Integer.MAX_VALUE);
    List<Long> ids = space.end() <= limit ? List.of() : lock.call(() -> cache.cleanFrom(limit));
    ids.forEach(this::write);
    return !ids.isEmpty();
  }

  /**
   * Finds the pages that keep the last checkpoint longer than it need be. No checkpoint may be
   * running.
   */
  public BitSet stragglers() {
    Stragglers found = new Stragglers(space.used() + space.used() / 64);
    map.walk(file.root().map(), found, new Findings());
    return found.pages;
  }

  public long fileBytes() {
    return file.blocks() * SIZE;
  }

  public long usedBytes() {
    return (long) lock.call(allocated::cardinality) * SIZE;
  }

  public long cachedBytes() {
    return (long) lock.call(cache::size) * SIZE;
  }

  /** Returns the size of the replaced pages that any snapshot keeps. */
  public long retainedBytes() {
    return lock.call(cache::retainedPages) * SIZE;
  }

  public long misses() {
    return misses.sum();
  }

  /** Gives the free end of the file back. Nothing else may be writing. */
  public void shrink() {
    file.truncate(space.end());
  }

  /** Verifies the last checkpoint as the file holds it. No checkpoint may be running. */
  public void checkFile(Findings findings) {
    new FileCheck(file, findings).run(map, space.rooted());
  }

  /** Writes a frame to a free block if it is dirty. Its content cannot change meanwhile. */
  private void writeOut(Frame frame) {
    byte[] data = lock.call(() -> frame.isDirty() ? frame.data : null);
    if (data != null) {
      BlockRef ref = file.write(space.allocate(), data);
      changeCache(() -> cache.written(frame, ref));
    }
  }

  /**
   * The failure is recorded before the lock is free, so nothing is written from a cache that is
   * half changed. After that the cache is left alone.
   */
  private void changeCache(Runnable change) {
    lock.run(
        () -> {
          if (!health.hasFailed()) {
            health.guard(change);
          }
        });
  }
}
