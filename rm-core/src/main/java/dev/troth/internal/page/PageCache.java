package dev.troth.internal.page;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The versions of pages that are known in memory, and which of them have their content there.
 * Guarded by the pager's lock, except where a method says otherwise.
 *
 * <p>A frame outlives its content while the running checkpoint needs it. Looking a page up may fail
 * and leave all as it was, but any change that is cut short must stop the engine.
 */
final class PageCache {
  private final DataFile file;
  private final Space space;
  private final PageMap map;
  private volatile int capacity;
  private final FrameTable table = new FrameTable();
  private final History history = new History();
  private final FrameQueue clean = new FrameQueue();
  private final FrameQueue dirty = new FrameQueue();

  /** The map of the last finished checkpoint. */
  private PageMap.Top top;

  /** Pages that changed since the last checkpoint began. */
  private BitSet changed = new BitSet();

  private final AtomicInteger changedCount = new AtomicInteger();

  /** How many pages lack their newest version here. Each operation adds before it subtracts. */
  private final AtomicInteger absent;

  /** Pages that the running checkpoint is putting into the map. */
  private BitSet mapping = new BitSet();

  /** The pages of {@link #changed} that have no frame. */
  private EvictedPages evicted = new EvictedPages();

  /** The pages of {@link #mapping} that had no frame when it began. Never changed. */
  private EvictedPages evictedBefore = new EvictedPages();

  PageCache(DataFile file, Space space, PageMap map, int capacity, int pages) {
    this.file = file;
    this.space = space;
    this.map = map;
    this.capacity = capacity;
    this.absent = new AtomicInteger(pages);
    this.top = file.root().map();
  }

  /** Returns a page's current frame if it is at hand. Needs no lock. */
  @Nullable Frame peek(long id) {
    return table.find(id);
  }

  /** Returns what is likely to be the content of that frame. Needs no lock. */
  byte @Nullable [] guess(long id) {
    return table.guess(id);
  }

  /** Returns whether dirty pages leave too little room for readers. Needs no lock. */
  boolean hasTooManyDirty() {
    return dirty.size() > capacity - capacity / 4;
  }

  /** Needs no lock. */
  int changedPages() {
    return changedCount.get();
  }

  /** Needs no lock. */
  boolean holdsEverything() {
    return absent.get() == 0;
  }

  /** Lists the pages in memory that the file holds in this block or a later one. */
  List<Long> cleanFrom(int block) {
    return clean
        .frames()
        .filter(frame -> frame.current && frame.ref.block() >= block)
        .map(frame -> frame.id)
        .toList();
  }

  Frame coldestDirty() {
    return dirty.coldest();
  }

  /** Returns the version of a page that a reader of {@code epoch} sees. */
  Frame version(long id, long epoch) {
    Frame old = history.find(id, epoch);
    EvictedVersions group = old == null ? history.findEvicted(id, epoch) : null;
    if (group != null) {
      file.health().guard(() -> history.retain(group.take(id), group.died));
      return requireNonNull(history.find(id, epoch));
    }
    return old != null ? old : current(id);
  }

  Frame current(long id) {
    Frame known = table.find(id);
    if (known != null) {
      return known;
    }
    Frame frame = id < 0 || id >= Integer.MAX_VALUE ? null : recall(id);
    if (frame == null) {
      throw file.damaged("page " + id + " is referred to but does not exist");
    }
    if (!space.isTaken(frame.ref)) {
      throw file.damaged("page " + id + " is in block " + frame.ref.block() + ", which is free");
    }
    file.health()
        .guard(
            () -> {
              table.add(frame);
              evicted.remove(id);
            });
    return frame;
  }

  /** Makes a frame for a page that has none, or returns null if there is no such page. */
  private @Nullable Frame recall(long id) {
    if (changed.get((int) id)) {
      return evicted.frame(id);
    }
    if (mapping.get((int) id)) {
      return evictedBefore.frame(id);
    }
    BlockRef ref = map.find(top, id);
    return ref.isNone() ? null : new Frame(id, history.bornNoLaterThan(id), ref);
  }

  /** Gives a frame its content, and makes room for it at the cost of clean pages. */
  void fill(Frame frame, byte[] data) {
    if (frame.current && frame.data == null) {
      absent.decrementAndGet();
    }
    frame.data = data;
    if (frame.current) {
      table.setGuess(frame.id, data);
    }
    (frame.isDirty() ? dirty : clean).add(frame);
    evictClean();
  }

  /** Sets how many pages may have their content here. Dirty ones leave when the writer lets go. */
  void resize(int pages) {
    capacity = pages;
    evictClean();
  }

  private void evictClean() {
    while (clean.size() > 0 && clean.size() + dirty.size() > capacity) {
      Frame victim = clean.coldest();
      empty(victim);
      forget(victim);
    }
  }

  /** Gives a page a current frame whose content nobody else reads, copying only if it must. */
  void makeWritable(Frame frame, byte[] content, long epoch) {
    if (frame.captured || history.sees(frame)) {
      retire(frame, epoch);
      create(frame.id, content.clone(), epoch, frame.vettedBy);
      return;
    }
    space.release(frame.ref);
    frame.ref = BlockRef.NONE;
    change(frame, content, epoch);
  }

  void add(long id, byte[] content, long epoch) {
    absent.incrementAndGet();
    create(id, content, epoch, null);
  }

  private void create(long id, byte[] content, long epoch, @Nullable Predicate<byte[]> vettedBy) {
    Frame frame = new Frame(id, epoch, BlockRef.NONE);
    frame.vettedBy = vettedBy;
    table.add(frame);
    change(frame, content, epoch);
  }

  void free(Frame frame, long epoch) {
    retire(frame, epoch);
    absent.decrementAndGet();
    markChanged(frame.id);
  }

  /** Notes that a dirty frame's content was written to a block that the caller holds. */
  void written(Frame frame, BlockRef ref) {
    byte[] data = frame.data;
    if (frame.isDirty() && data != null) {
      frame.ref = ref;
      fill(frame, data);
    } else {
      space.release(ref); // It was discarded, or written by the other of writer and checkpoint.
    }
  }

  void openSnapshot(long epoch) {
    history.open(epoch);
  }

  int size() {
    return clean.size() + dirty.size();
  }

  long retainedPages() {
    return history.size();
  }

  long retainedPages(long epoch) {
    return history.seenBy(epoch);
  }

  void closeSnapshot(long epoch) {
    history.close(epoch, this::discardIfUnneeded, space::release);
  }

  /**
   * The pages that changed between two checkpoints. Each that is in use was either evicted, or has
   * its frame here, in id order.
   */
  record Changes(BitSet ids, EvictedPages evicted, Queue<Frame> frames) {}

  Changes beginCheckpoint() {
    mapping = changed;
    changed = new BitSet();
    changedCount.set(0);
    evictedBefore = evicted;
    evicted = new EvictedPages();
    Queue<Frame> frames = new ArrayDeque<>();
    for (int id = mapping.nextSetBit(0); id >= 0; id = mapping.nextSetBit(id + 1)) {
      Frame frame = table.find(id);
      if (frame != null) {
        frame.captured = true;
        frames.add(frame);
      } else if (!evictedBefore.ref(id).isNone()) {
        space.addToRoot(evictedBefore.ref(id));
      }
    }
    return new Changes(mapping, evictedBefore, frames);
  }

  /** Hands a captured frame's block to the next root, and lets the page change in place again. */
  void uncapture(Frame frame) {
    space.addToRoot(frame.ref);
    frame.captured = false;
    discardIfUnneeded(frame);
  }

  void finishCheckpoint(PageMap.Top newTop) {
    BitSet mapped = mapping;
    mapping = new BitSet();
    evictedBefore = new EvictedPages();
    top = newTop;
    space.rootIsDurable();
    for (int id = mapped.nextSetBit(0); id >= 0; id = mapped.nextSetBit(id + 1)) {
      Frame frame = table.find(id);
      if (frame != null && frame.data == null) {
        forget(frame);
      }
    }
  }

  private void change(Frame frame, byte[] content, long epoch) {
    markChanged(frame.id);
    frame.writableIn = epoch;
    fill(frame, content);
  }

  private void markChanged(long id) {
    if (!changed.get((int) id)) {
      changed.set((int) id);
      changedCount.incrementAndGet();
    }
  }

  private void retire(Frame frame, long epoch) {
    if (frame.data != null) {
      absent.incrementAndGet();
    }
    table.remove(frame);
    if (history.sees(frame)) {
      history.retain(frame, epoch);
      space.hold(frame.ref);
    }
    discardIfUnneeded(frame);
  }

  private void discardIfUnneeded(Frame frame) {
    if (!frame.isNeeded()) {
      empty(frame);
      space.release(frame.ref);
    } else if (frame.retained && frame.data == null) {
      forget(frame);
    }
  }

  /** Drops a frame that has no content, if it can be made again. */
  private void forget(Frame frame) {
    int id = (int) frame.id;
    if (frame.retained && !frame.captured) {
      history.evict(frame);
    }
    if (!frame.current || frame.captured) {
      return;
    }
    if (changed.get(id)) {
      evicted.add(frame);
    } else if (mapping.get(id) && evictedBefore.ref(id).isNone()) {
      return;
    }
    table.remove(frame);
  }

  private void empty(Frame frame) {
    if (frame.current && frame.data != null) {
      absent.incrementAndGet();
    }
    FrameQueue.leave(frame);
    if (table.guess(frame.id) == frame.data) {
      table.setGuess(frame.id, null);
    }
    frame.data = null;
  }
}
