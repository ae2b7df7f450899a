package dev.troth.internal.table.kind;

import dev.troth.internal.io.KeySpan;
import dev.troth.spi.Pages;

/**
 * The sums of a tree with digests. Each value in a leaf ends in its record's hash, and each pointer
 * in an inner node in the {@link Sum} of its subtree.
 *
 * <p>A node's first child has no pointer, and needs no sum: everything here is reckoned from the
 * right, where that child is never passed over.
 */
public final class TreeSums {
  private TreeSums() {}

  /** Sums a span with two descents. */
  public static Sum of(Pages pages, long root, KeySpan span) {
    if (span.isEmpty()) {
      return new Sum();
    }
    byte[] to = span.to();
    Sum sum = from(pages, root, span.from());
    return to == null ? sum : sum.add(-1, from(pages, root, to));
  }

  /** Sums the records at or above a key. */
  public static Sum from(Pages pages, long root, byte[] key) {
    Sum sum = new Sum();
    Node node = Tree.WITH_DIGESTS.node(pages, root, 0);
    for (int depth = 1; !node.isLeaf(); depth++) {
      int position = node.childFor(key);
      node.addTo(sum, position, node.count());
      node = Tree.WITH_DIGESTS.node(pages, node.child(position), depth);
    }
    return node.addTo(sum, node.countBelow(key), node.count());
  }

  /** Returns the key that has so many records above it. */
  public static byte[] keyBelow(Pages pages, long root, long above) {
    long rest = above;
    long id = root;
    Node node = Tree.WITH_DIGESTS.node(pages, id, 0);
    for (int depth = 1; !node.isLeaf(); depth++) {
      int position = node.count();
      for (; position > 0 && node.recordsAt(position - 1) <= rest; position--) {
        rest -= node.recordsAt(position - 1);
      }
      id = node.child(position);
      node = Tree.WITH_DIGESTS.node(pages, id, depth);
    }
    if (rest < 0 || rest >= node.count()) {
      throw pages.damaged(id, "has another number of records than its parent counts");
    }
    return node.key(node.count() - 1 - (int) rest);
  }
}
