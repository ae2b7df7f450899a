package dev.troth.internal.table;

import dev.troth.internal.page.Pages;
import org.jspecify.annotations.Nullable;

/** Reads a B+tree. Thread-safe, as long as its pages do not change during a call. */
public final class Tree {
  public static final int MAX_KEY_BYTES = 2048;
  public static final int MAX_VALUE_BYTES = 1 << 30;

  /** An inner node has at least two children, and there are fewer than 2^31 pages. */
  static final int MAX_HEIGHT = 32;

  private final Pages pages;
  private final long root;

  /** A record, in place in its leaf. */
  record Position(Pages pages, long leafId, Node leaf, int index) {
    byte[] value() {
      return leaf.isLarge(index) ? large().read(pages) : leaf.value(index);
    }

    LargeValue large() {
      return LargeValue.parse(leaf.value(index), pages, leafId);
    }
  }

  Tree(Pages pages, long root) {
    this.pages = pages;
    this.root = root;
  }

  public byte @Nullable [] get(byte[] key) {
    Position position = find(key);
    return position == null ? null : position.value();
  }

  public boolean contains(byte[] key) {
    return find(key) != null;
  }

  public long size() {
    return Node.read(pages, root, 0).records();
  }

  /** Begins a scan, which is valid for as long as the pages do not change. */
  public TreeCursor cursor(KeySpan span, boolean reverse) {
    return new TreeCursor(pages, root, span, reverse);
  }

  @Nullable Position find(byte[] key) {
    long id = root;
    Node node = Node.read(pages, id, 0);
    for (int depth = 1; !node.isLeaf(); depth++) {
      id = node.child(node.childFor(key));
      node = Node.read(pages, id, depth);
    }
    int index = node.search(key);
    return index < 0 ? null : new Position(pages, id, node, index);
  }
}
