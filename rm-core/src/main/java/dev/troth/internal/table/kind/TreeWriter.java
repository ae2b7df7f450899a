package dev.troth.internal.table.kind;

import dev.troth.internal.io.Bytes;
import dev.troth.internal.io.Tidying;
import dev.troth.spi.WritablePages;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One change of a B+tree.
 *
 * <p>A node that overflows is split, and one that falls below a quarter of a page is merged with a
 * sibling or evened out against it. So no leaf but a root is empty, and every inner node has two
 * children or more, damaged neighbours aside. A root keeps its page: the tree grows and shrinks
 * beneath it.
 */
final class TreeWriter {
  private static final int USUAL_HEIGHT = 4;
  private static final int UNDERFULL = Node.CAPACITY / 4;

  /** A packed leaf keeps a little room, so that not every insert splits it. */
  private static final int PACKED = Node.CAPACITY * 97 / 100;

  /** A node as its parent will know it. The sum is null in a tree without digests. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared or changed.
  private record Branch(byte[] separator, long id, @Nullable Sum sum) {}

  private final Tree tree;
  private final WritablePages pages;

  /** The nodes from the root to the leaf. */
  private long[] path = new long[USUAL_HEIGHT];

  /** For each inner node on the path, the position of the child that was taken. */
  private int[] taken = new int[USUAL_HEIGHT];

  private int leafDepth;

  /** Whether the change adds a key above all others in the tree. */
  private boolean appending;

  /** Whether leaves are being filled, and so are cut as late as can be. */
  private boolean packing;

  TreeWriter(Tree tree, WritablePages pages, long root) {
    this.tree = tree;
    this.pages = pages;
    this.path[0] = root;
  }

  byte @Nullable [] put(byte[] key, byte[] value) {
    int index = descend(key);
    if (index < 0) {
      writable(path[0]).addRecords(1);
      resum(null, value);
      insert(leafDepth, ~index, key, value);
      return null;
    }
    Node leaf = writable(path[leafDepth]);
    byte[] old = leaf.value(index);
    resum(old, value);
    if (!leaf.overwrite(index, value)) {
      leaf.remove(index);
      if (insert(leafDepth, index, key, value)) {
        rebalance(leafDepth);
      }
    }
    return old;
  }

  byte @Nullable [] remove(byte[] key) {
    int index = descend(key);
    if (index < 0) {
      return null;
    }
    writable(path[0]).addRecords(-1);
    Node leaf = writable(path[leafDepth]);
    byte[] old = leaf.value(index);
    resum(old, null);
    leaf.remove(index);
    rebalance(leafDepth);
    return old;
  }

  byte @Nullable [] pack(byte[] key) {
    descend(key);
    if (leafDepth == 0) {
      return null;
    }
    int position = taken[leafDepth - 1];
    Node parent = tree.node(pages, path[leafDepth - 1], leafDepth - 1);
    int used = tree.node(pages, path[leafDepth], leafDepth).used();
    Node right =
        position == parent.count()
            ? null
            : Tidying.unlessDamaged(() -> tree.node(pages, parent.child(position + 1), leafDepth));
    if (right == null || right.count() == 0 || used + right.entrySize(0) > PACKED) {
      return fence();
    }
    appending = false;
    packing = true;
    if (join(leafDepth, position)) {
      packing = false;
      rebalance(leafDepth - 1);
    }
    return key;
  }

  /** Returns the lowest key that belongs in a leaf after that of the path, or null. */
  private byte @Nullable [] fence() {
    for (int depth = leafDepth - 1; depth >= 0; depth--) {
      Node node = tree.node(pages, path[depth], depth);
      if (taken[depth] < node.count()) {
        return node.key(taken[depth]);
      }
    }
    return null;
  }

  /** Fills in the path to the key's leaf, and returns the result of searching that leaf. */
  private int descend(byte[] key) {
    boolean rightmost = true;
    long id = path[0];
    for (int depth = 0; ; depth++) {
      Node node = tree.node(pages, id, depth);
      if (depth == path.length) {
        path = Arrays.copyOf(path, Tree.MAX_HEIGHT);
        taken = Arrays.copyOf(taken, Tree.MAX_HEIGHT);
      }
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
  private boolean insert(int depth, int index, byte[] key, byte[] value) {
    Node node = writable(path[depth]);
    if (node.insert(index, key, value)) {
      return true;
    }
    Node entries = node.widened(2);
    entries.insert(index, key, value);
    long left = depth == 0 ? allocate() : path[depth];
    long right = allocate();
    Branch branch = distribute(entries, left, right);
    if (depth == 0) {
      node.reset(Node.INNER, left);
      node.insert(0, branch.separator, pointer(right, branch.sum));
    } else {
      link(depth - 1, taken[depth - 1], branch);
    }
    return false;
  }

  /**
   * Enters a node that was split off the child at a position, and returns as {@link #insert} does.
   */
  private boolean link(int depth, int position, Branch branch) {
    adjust(depth, position, -1, branch.sum);
    return insert(depth, position, branch.separator, pointer(branch.id, branch.sum));
  }

  /** Carries the change of a value into the sums on the path. */
  private void resum(byte @Nullable [] old, byte @Nullable [] value) {
    if (!tree.hasDigests) {
      return;
    }
    Sum change = new Sum();
    if (old != null) {
      change.addRecord(-1, old);
    }
    if (value != null) {
      change.addRecord(1, value);
    }
    for (int depth = 0; depth < leafDepth; depth++) {
      adjust(depth, taken[depth], 1, change);
    }
  }

  private void adjust(int depth, int position, int sign, @Nullable Sum change) {
    if (change != null && position > 0) {
      Node node = writable(path[depth]);
      Sum sum = node.addTo(new Sum(), position - 1, position).add(sign, change);
      node.overwrite(position - 1, pointer(node.child(position), sum));
    }
  }

  /** Mends the underfull nodes of the path, from a depth up. */
  private void rebalance(int from) {
    for (int depth = from; depth > 0; depth--) {
      if (tree.node(pages, path[depth], depth).used() >= UNDERFULL
          || !join(depth, Math.max(0, taken[depth - 1] - 1))) {
        return;
      }
    }
    Node root = tree.node(pages, path[0], 0);
    if (!root.isLeaf() && root.count() == 0) {
      long onlyChild = root.firstChild();
      Node child = tree.node(pages, onlyChild, 1);
      writable(path[0]).fill(child, 0, child.count(), child.firstChild());
      pages.free(onlyChild);
    }
  }

  /**
   * Merges the nodes beside a separator, or shares their entries out. Returns whether to go on to
   * the parent.
   */
  private boolean join(int depth, int separator) {
    Node parent = writable(path[depth - 1]);
    if (parent.count() == 0) {
      return true; // It could not be mended before, and may be now.
    }

    long left = parent.child(separator);
    long right = parent.child(separator + 1);
    Node leftNode = Tidying.unlessDamaged(() -> tree.node(pages, left, depth));
    Node rightNode = Tidying.unlessDamaged(() -> tree.node(pages, right, depth));
    if (leftNode == null || rightNode == null) {
      return false;
    }
    Node entries = leftNode.widened(3);
    Sum moved = sum(parent, separator, separator + 1);
    adjust(depth - 1, separator, 1, moved);
    if (!entries.isLeaf()) {
      Sum ofFirst =
          moved == null ? null : moved.add(-1, rightNode.addTo(new Sum(), 0, rightNode.count()));
      entries.insert(
          entries.count(), parent.key(separator), pointer(rightNode.firstChild(), ofFirst));
    }
    entries.append(rightNode, 0, rightNode.count());
    parent.remove(separator);
    if (entries.used() > (packing ? PACKED : Node.CAPACITY)) {
      return link(depth - 1, separator, distribute(entries, left, right));
    }
    writable(left).fill(entries, 0, entries.count(), entries.firstChild());
    pages.free(right);
    return true;
  }

  /** Shares entries out between two pages, and returns the right one. */
  private Branch distribute(Node entries, long left, long right) {
    // The entry at the cut opens the right leaf; between inner nodes it moves up to the parent.
    int movingUp = entries.isLeaf() ? 0 : 1;
    int lastCut = entries.count() - 1 - movingUp;
    // Ascending keys never return to the left node, so it may as well be full.
    int cut =
        packing && entries.isLeaf()
            ? packedCut(entries)
            : appending ? lastCut : evenCut(entries, lastCut, movingUp);
    writable(left).fill(entries, 0, cut, entries.firstChild());
    long firstChild = entries.isLeaf() ? 0 : entries.child(cut + 1);
    writable(right).fill(entries, cut + movingUp, entries.count(), firstChild);
    return new Branch(
        entries.isLeaf() ? entries.separatorBefore(cut) : entries.key(cut),
        right,
        sum(entries, cut, entries.count()));
  }

  private static int packedCut(Node entries) {
    int cut = 0;
    for (int used = 0; used + entries.entrySize(cut) <= PACKED; cut++) {
      used += entries.entrySize(cut);
    }
    return cut;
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

  private @Nullable Sum sum(Node node, int from, int to) {
    return tree.hasDigests ? node.addTo(new Sum(), from, to) : null;
  }

  private static byte[] pointer(long id, @Nullable Sum sum) {
    return sum == null
        ? Bytes.of(id)
        : ByteBuffer.allocate(Long.BYTES + Sum.BYTES).putLong(id).put(sum.toBytes()).array();
  }

  /** The layout is tested now, while that costs nothing. */
  private long allocate() {
    long id = tree.create(pages);
    tree.node(pages, id, 0);
    return id;
  }

  private Node writable(long id) {
    return new Node(pages.write(id));
  }
}
