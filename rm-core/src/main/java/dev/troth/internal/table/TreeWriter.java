package dev.troth.internal.table;

import dev.troth.StoreDamagedException;
import dev.troth.internal.io.Bytes;
import dev.troth.internal.page.WritablePages;
import org.jspecify.annotations.Nullable;

/**
 * Changes B+trees, one call at a time.
 *
 * <p>A node that overflows is split, and one that falls below a quarter of a page is merged with a
 * sibling or evened out against it. So no leaf but a root is empty, and every inner node has two
 * children or more, damaged neighbours aside. A root keeps its page: the tree grows and shrinks
 * beneath it.
 */
final class TreeWriter {
  private static final int UNDERFULL = Node.CAPACITY / 4;

  private final WritablePages pages;

  /** The nodes from the root to the leaf of the present call. */
  private final long[] path = new long[Tree.MAX_HEIGHT];

  /** For each inner node on the path, the position of the child that was taken. */
  private final int[] taken = new int[Tree.MAX_HEIGHT];

  private int leafDepth;

  /** Whether the present call adds a key above all others in the tree. */
  private boolean appending;

  TreeWriter(WritablePages pages) {
    this.pages = pages;
  }

  /** Makes an empty tree, and returns its root. */
  long create() {
    long root = pages.allocate();
    writable(root).reset(Node.LEAF, 0);
    return root;
  }

  void put(long root, byte[] key, byte[] value) {
    boolean large = key.length + value.length > Node.MAX_KEY_AND_VALUE;
    byte[] stored = large ? LargeValue.write(pages, value).reference() : value;
    int index = descend(root, key);
    if (index < 0) {
      writable(root).addRecords(1);
      insert(leafDepth, ~index, key, stored, large);
    } else {
      Node leaf = leafWithoutLargeValue(index);
      if (!leaf.overwrite(index, stored, large)) {
        leaf.remove(index);
        if (insert(leafDepth, index, key, stored, large)) {
          rebalance();
        }
      }
    }
    pages.letGo();
  }

  void remove(long root, byte[] key) {
    int index = descend(root, key);
    if (index >= 0) {
      writable(root).addRecords(-1);
      leafWithoutLargeValue(index).remove(index);
      rebalance();
      pages.letGo();
    }
  }

  /** Frees all pages of a tree, and writes to none. */
  void destroy(long root) {
    destroy(root, 0);
  }

  private void destroy(long id, int depth) {
    Node node = readUnlessDamaged(id, depth);
    if (node == null) {
      try {
        pages.free(id);
      } catch (StoreDamagedException e) {
        warn(e); // The way to it is damaged too.
      }
      return;
    }
    if (node.isLeaf()) {
      for (int i = 0; i < node.count(); i++) {
        freeLargeValue(id, node, i);
      }
    } else {
      for (int position = 0; position <= node.count(); position++) {
        destroy(node.child(position), depth + 1);
      }
    }
    pages.free(id);
  }

  /** Fills in the path to the key's leaf, and returns the result of searching that leaf. */
  private int descend(long root, byte[] key) {
    boolean rightmost = true;
    long id = root;
    for (int depth = 0; ; depth++) {
      Node node = Node.read(pages, id, depth);
      path[depth] = id;
      if (node.isLeaf()) {
        int index = node.search(key);
        leafDepth = depth;
        appending = rightmost && ~index == node.count();
        return index;
      }
      taken[depth] = node.childFor(key);
      rightmost &= taken[depth] == node.count();
      id = node.child(taken[depth]);
    }
  }

  /** Adds an entry to a node of the path, and returns whether it fitted without a split. */
  private boolean insert(int depth, int index, byte[] key, byte[] value, boolean large) {
    Node node = writable(path[depth]);
    if (node.insert(index, key, value, large)) {
      return true;
    }
    Node entries = node.widened();
    entries.insert(index, key, value, large);
    long left = depth == 0 ? pages.allocate() : path[depth];
    long right = pages.allocate();
    byte[] separator = distribute(entries, left, right);
    if (depth == 0) {
      node.reset(Node.INNER, left);
      node.insert(0, separator, pointer(right), false);
    } else {
      insert(depth - 1, taken[depth - 1], separator, pointer(right), false);
    }
    return false;
  }

  /** Mends the underfull nodes of the path, from the leaf up. */
  private void rebalance() {
    for (int depth = leafDepth; depth > 0; depth--) {
      if (Node.read(pages, path[depth], depth).used() >= UNDERFULL || !joinSibling(depth)) {
        return;
      }
    }
    Node root = Node.read(pages, path[0], 0);
    if (!root.isLeaf() && root.count() == 0) {
      long onlyChild = root.firstChild();
      Node child = Node.read(pages, onlyChild, 1);
      writable(path[0]).fill(child, 0, child.count(), child.firstChild());
      pages.free(onlyChild);
    }
  }

  /** Merges a node with a sibling, or evens the two out. Returns whether to go on to the parent. */
  private boolean joinSibling(int depth) {
    Node parent = writable(path[depth - 1]);
    if (parent.count() == 0) {
      return true; // It could not be mended before, and may be now.
    }
    int separator = Math.max(0, taken[depth - 1] - 1);
    long left = parent.child(separator);
    long right = parent.child(separator + 1);
    Node leftNode = readUnlessDamaged(left, depth);
    Node rightNode = readUnlessDamaged(right, depth);
    if (leftNode == null || rightNode == null) {
      return false;
    }
    Node entries = leftNode.widened();
    if (!entries.isLeaf()) {
      entries.insert(
          entries.count(), parent.key(separator), pointer(rightNode.firstChild()), false);
    }
    entries.append(rightNode, 0, rightNode.count());
    parent.remove(separator);
    if (entries.used() > Node.CAPACITY) {
      return insert(depth - 1, separator, distribute(entries, left, right), pointer(right), false);
    }
    writable(left).fill(entries, 0, entries.count(), entries.firstChild());
    pages.free(right);
    return true;
  }

  /** Shares entries out between two pages, and returns the key that separates them. */
  private byte[] distribute(Node entries, long left, long right) {
    // The entry at the cut opens the right leaf; between inner nodes it moves up to the parent.
    int movingUp = entries.isLeaf() ? 0 : 1;
    int lastCut = entries.count() - 1 - movingUp;
    // Ascending keys never return to the left node, so it may as well be full.
    int cut = appending ? lastCut : evenCut(entries, lastCut, movingUp);
    writable(left).fill(entries, 0, cut, entries.firstChild());
    long firstChild = entries.isLeaf() ? 0 : entries.child(cut + 1);
    writable(right).fill(entries, cut + movingUp, entries.count(), firstChild);
    return entries.isLeaf() ? entries.separatorBefore(cut) : entries.key(cut);
  }

  /** Returns the cut that leaves the fuller side least full. */
  private static int evenCut(Node entries, int lastCut, int movingUp) {
    int best = 1;
    int bestSize = Integer.MAX_VALUE;
    int left = 0;
    for (int cut = 1; cut <= lastCut; cut++) {
      left += entries.entrySize(cut - 1);
      int size = Math.max(left, entries.used() - left - movingUp * entries.entrySize(cut));
      if (size < bestSize) {
        best = cut;
        bestSize = size;
      }
    }
    return best;
  }

  private Node leafWithoutLargeValue(int index) {
    Node leaf = writable(path[leafDepth]);
    freeLargeValue(path[leafDepth], leaf, index);
    return leaf;
  }

  private void freeLargeValue(long leafId, Node leaf, int index) {
    try {
      if (leaf.isLarge(index)) {
        LargeValue.parse(leaf.value(index), pages, leafId).free(pages);
      }
    } catch (StoreDamagedException e) {
      warn(e);
    }
  }

  /**
   * Reads a node for tidying up. The change is already in the log, so failing here would fail every
   * recovery too; it is better to leak a page or leave a node underfull.
   */
  private @Nullable Node readUnlessDamaged(long id, int depth) {
    try {
      return Node.read(pages, id, depth);
    } catch (StoreDamagedException e) {
      warn(e);
      return null;
    }
  }

  private static void warn(StoreDamagedException damage) {
    System.getLogger("dev.troth").log(System.Logger.Level.WARNING, damage.getMessage());
  }

  private Node writable(long id) {
    return new Node(pages.write(id));
  }

  private static byte[] pointer(long id) {
    byte[] bytes = new byte[Long.BYTES];
    Bytes.putLong(bytes, 0, id);
    return bytes;
  }
}
