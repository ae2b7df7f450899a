package dev.troth.internal.table.kind;

import dev.troth.internal.io.KeySpan;
import dev.troth.spi.Pages;
import dev.troth.spi.Scan;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A scan of a tree whose pages do not change. Leaves have no links between them: the way to the
 * next one is a new descent, to the separator that bounded the last.
 */
final class TreeCursor implements Scan {
  private static final Node NO_LEAF = new Node(new byte[0]);

  private final Tree tree;
  private final Pages pages;
  private final long root;
  private final boolean reverse;

  /** The part of the span that lies beyond the present leaf, or null if none does. */
  private @Nullable KeySpan rest;

  private Node leaf = NO_LEAF;
  private int index;

  /** How many records of this leaf are still ahead. */
  private int ahead;

  @SuppressWarnings("UnusedVariable") // It keeps the compiler from removing the reads.
  private int touched;

  TreeCursor(Tree tree, Pages pages, long root, KeySpan span, boolean reverse) {
    this.tree = tree;
    this.pages = pages;
    this.root = root;
    this.reverse = reverse;
    this.rest = span;
  }

  @Override
  public boolean next() {
    while (ahead <= 0) {
      if (rest == null || rest.isEmpty()) {
        return false;
      }
      enterLeaf(rest);
    }
    ahead--;
    index += reverse ? -1 : 1;
    return true;
  }

  @Override
  public byte[] key() {
    return leaf.key(index);
  }

  @Override
  public byte[] value() {
    return leaf.value(index);
  }

  private void enterLeaf(KeySpan span) {
    byte[] fence = null;
    long id = root;
    Node node = tree.node(pages, id, 0);
    for (int depth = 1; !node.isLeaf(); depth++) {
      int position = reverse ? countBelowEnd(node, span) : node.childFor(span.from());
      int separator = reverse ? position - 1 : position;
      if (separator >= 0 && separator < node.count()) {
        fence = node.key(separator);
      }
      id = node.child(position);
      node = tree.node(pages, id, depth);
    }
    int start = node.countBelow(span.from());
    int end = countBelowEnd(node, span);
    boolean crossesFence = fence != null && node.countBelow(fence) != (reverse ? 0 : node.count());
    boolean reachesBack = leaf != NO_LEAF && (reverse ? end < node.count() : start > 0);
    if (crossesFence || reachesBack) {
      throw pages.damaged(id, "has a key that belongs in another leaf");
    }
    if (leaf != NO_LEAF) {
      // A long scan will read the cells out of their order in memory, where nothing fetches ahead.
      touched += node.touch();
    }

    leaf = node;
    ahead = end - start;
    index = reverse ? end : start - 1;
    rest = fence == null ? null : beyond(span, fence);
  }

  /** Returns the part of the span past a fence. It is always less, so that any scan ends. */
  private @Nullable KeySpan beyond(KeySpan span, byte[] fence) {
    if (!span.contains(fence) || Arrays.equals(fence, span.from())) {
      return null;
    }
    return reverse ? new KeySpan(span.from(), fence) : new KeySpan(fence, span.to());
  }

  private static int countBelowEnd(Node node, KeySpan span) {
    byte[] to = span.to();
    return to == null ? node.count() : node.countBelow(to);
  }
}
