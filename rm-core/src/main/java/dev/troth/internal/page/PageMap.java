package dev.troth.internal.page;

import dev.troth.spi.Pages;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * The map from page ids to blocks: a radix tree whose nodes are arrays of {@link BlockRef}. A
 * checkpoint writes new copies of the nodes that change, so a {@link Top} stands for one fixed map.
 * Thread-safe.
 */
final class PageMap {
  /** Enough for 2^31 pages. */
  static final int MAX_HEIGHT = 4;

  private static final int FANOUT = Pages.SIZE / BlockRef.SIZE;
  private static final byte[] EMPTY_NODE = new byte[Pages.SIZE];

  /** The highest node of a map. Nodes at height 1 refer to pages. */
  record Top(BlockRef ref, int height) {
    static final Top EMPTY = new Top(BlockRef.NONE, 1);
  }

  /** What a checkpoint changes in the map. */
  interface Update {
    /** Returns the lowest changed id at or above {@code from}, or {@code Long.MAX_VALUE}. */
    long nextChanged(long from);

    /** Returns the new block of a changed page, or none if it was freed. Called in id order. */
    BlockRef store(long id);

    BlockRef storeNode(byte[] node);

    /** Notes a page's or node's block that the new map no longer refers to. */
    void drop(BlockRef ref);
  }

  /** Takes each block that a map refers to. */
  interface Visitor {
    void node(BlockRef ref);

    void page(long id, BlockRef ref);
  }

  private final DataFile file;
  private volatile int capacity;

  /** Nodes by block, least recently used first. Writing a node replaces any stale entry. */
  private final Map<Integer, byte[]> cache = new LinkedHashMap<>(16, 0.75f, true);

  PageMap(DataFile file, int capacity) {
    this.file = file;
    this.capacity = capacity;
  }

  /** Sets how many nodes are cached, from the next one that is read or written. */
  void resize(int nodes) {
    capacity = nodes;
  }

  BlockRef find(Top top, long id) {
    BlockRef ref = id < reach(top.height) ? top.ref : BlockRef.NONE;
    for (int height = top.height; height > 0 && !ref.isNone(); height--) {
      ref = entry(node(ref), (int) (id / reach(height - 1) % FANOUT));
    }
    return ref;
  }

  Top update(Top old, Update update) {
    Top top = old;
    while (update.nextChanged(reach(top.height)) != Long.MAX_VALUE) {
      byte[] above = new byte[Pages.SIZE];
      top.ref.write(above, 0);
      top = new Top(store(above, update), top.height + 1);
    }
    if (update.nextChanged(0) == Long.MAX_VALUE) {
      return top;
    }
    return new Top(rewrite(top.ref, top.height, 0, update), top.height);
  }

  private BlockRef rewrite(BlockRef ref, int height, long firstId, Update update) {
    byte[] node = (ref.isNone() ? EMPTY_NODE : node(ref)).clone();
    long step = reach(height - 1);
    long id = update.nextChanged(firstId);
    while (id < firstId + reach(height)) {
      int index = (int) ((id - firstId) / step);
      long childId = firstId + index * step;
      BlockRef old = entry(node, index);
      BlockRef now = height == 1 ? update.store(id) : rewrite(old, height - 1, childId, update);
      if (height == 1) {
        update.drop(old);
      }
      now.write(node, index * BlockRef.SIZE);
      id = update.nextChanged(childId + step);
    }
    update.drop(ref);
    return store(node, update);
  }

  private BlockRef store(byte[] node, Update update) {
    if (Arrays.equals(node, EMPTY_NODE)) {
      return BlockRef.NONE;
    }
    BlockRef ref = update.storeNode(node);
    remember(ref, node);
    return ref;
  }

  /** Walks a map as the file holds it, past the cache. */
  void walk(Top top, Visitor visitor, Findings findings) {
    walk(top.ref, top.height, 0, visitor, findings);
  }

  private void walk(BlockRef ref, int height, long firstId, Visitor visitor, Findings findings) {
    if (ref.isNone()) {
      return;
    }
    findings.attempt(
        () -> {
          if (height == 0) {
            visitor.page(firstId, ref);
            return;
          }
          visitor.node(ref);
          byte[] node = read(ref);
          for (int i = 0; i < FANOUT; i++) {
            walk(entry(node, i), height - 1, firstId + i * reach(height - 1), visitor, findings);
          }
        });
  }

  private byte[] node(BlockRef ref) {
    byte[] node;
    synchronized (cache) {
      node = cache.get(ref.block());
    }
    if (node == null) {
      node = read(ref);
      remember(ref, node);
    }
    return node;
  }

  private byte[] read(BlockRef ref) {
    return file.read(ref, () -> "a node of the page map");
  }

  private void remember(BlockRef ref, byte[] node) {
    synchronized (cache) {
      cache.put(ref.block(), node);
      while (cache.size() > capacity) {
        cache.remove(cache.keySet().iterator().next());
      }
    }
  }

  private static BlockRef entry(byte[] node, int index) {
    return BlockRef.read(node, index * BlockRef.SIZE);
  }

  /** Returns how many pages lie below a node of this height. */
  private static long reach(int height) {
    long reach = 1;
    for (int i = 0; i < height; i++) {
      reach *= FANOUT;
    }
    return reach;
  }
}
