package dev.troth.internal.table.kind;

import dev.troth.internal.io.KeySpan;
import dev.troth.spi.Inspector;
import dev.troth.spi.Pages;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Walks one tree and verifies all that {@link TreeWriter} maintains. */
final class TreeInspection {
  private final Tree tree;
  private final Pages pages;
  private final Inspector inspector;

  /** The depth of the first leaf, or -1. */
  private int leafDepth = -1;

  private int damaged;

  TreeInspection(Tree tree, Pages pages, Inspector inspector) {
    this.tree = tree;
    this.pages = pages;
    this.inspector = inspector;
  }

  /** Returns the subtree's sum if the tree has digests, or null if damage was met. */
  @Nullable Sum subtree(long id, int depth, KeySpan span) {
    Sum sum = new Sum();
    int before = damaged;
    if (!inspector.page(id, () -> inspect(id, verified(id, depth, span), depth, span, sum))) {
      damaged++;
    }
    return tree.hasDigests && damaged == before ? sum : null;
  }

  private void inspect(long id, Node node, int depth, KeySpan span, Sum sum) {
    if (node.isLeaf()) {
      leafDepth = leafDepth < 0 ? depth : leafDepth;
      require(depth == leafDepth, id, "is a leaf at another depth than the rest");
      for (int i = 0; i < node.count(); i++) {
        inspector.record(node.key(i), node.value(i));
      }
      node.addTo(sum, 0, tree.hasDigests ? node.count() : 0);
      return;
    }
    boolean sumsAgree = true;
    for (int position = 0; position <= node.count(); position++) {
      byte[] from = position == 0 ? span.from() : node.key(position - 1);
      byte[] to = position == node.count() ? span.to() : node.key(position);
      Sum below = subtree(node.child(position), depth + 1, new KeySpan(from, to));
      if (below != null) {
        sum.add(1, below);
        sumsAgree &=
            position == 0
                || Arrays.equals(
                    below.toBytes(), node.addTo(new Sum(), position - 1, position).toBytes());
      }
    }
    require(sumsAgree, id, "has a digest that differs from its subtree's");
  }

  private Node verified(long id, int depth, KeySpan span) {
    Node node = tree.node(pages, id, depth);
    // Reading tests only what comes from the file, and the writer may have spoilt it since.
    require(node.isWellFormed(tree.hasDigests), id, "has a malformed layout");
    require(node.count() > 0 || (depth == 0 && node.isLeaf()), id, "is empty");
    require(
        node.count() == 0
            || (span.contains(node.key(0)) && span.contains(node.key(node.count() - 1))),
        id,
        "has a key out of order");
    return node;
  }

  private void require(boolean condition, long id, String otherwise) {
    if (!condition) {
      throw pages.damaged(id, otherwise);
    }
  }
}
