package dev.troth.internal.lock;

import dev.troth.internal.io.Bytes;
import dev.troth.internal.io.KeySpan;
import java.util.Arrays;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * An interval tree, which finds the spans that contain a key without visiting the others. It is a
 * treap whose nodes never change, so a change takes effect whole or not at all.
 */
final class SpanTree<T extends Targeted> {
  private @Nullable Node<T> root;

  private static final class Node<T extends Targeted> {
    final T entry;
    final @Nullable Node<T> left;
    final @Nullable Node<T> right;

    /** Of the spans in this subtree, the one that ends last. */
    final KeySpan furthest;

    final int size;

    Node(T entry, @Nullable Node<T> left, @Nullable Node<T> right) {
      this.entry = entry;
      this.left = left;
      this.right = right;
      this.furthest = further(further(entry.span(), left), right);
      this.size = 1 + (left == null ? 0 : left.size) + (right == null ? 0 : right.size);
    }

    private static KeySpan further(KeySpan span, @Nullable Node<?> node) {
      byte[] end = span.to();
      return node != null && end != null && node.furthest.endsAbove(end) ? node.furthest : span;
    }
  }

  int size() {
    return root == null ? 0 : root.size;
  }

  /** Adds an entry that is not in the tree. */
  void add(T entry) {
    root = add(root, entry);
  }

  void remove(T entry) {
    root = remove(root, entry);
  }

  /** Returns the first answer that {@code search} gives for a span that contains the key. */
  <R> @Nullable R find(byte[] key, Function<T, @Nullable R> search) {
    return find(root, key, search);
  }

  private <R> @Nullable R find(
      @Nullable Node<T> node, byte[] key, Function<T, @Nullable R> search) {
    if (node == null || !node.furthest.endsAbove(key)) {
      return null;
    }
    R found = find(node.left, key, search);
    if (found != null || Arrays.compareUnsigned(key, node.entry.span().from()) < 0) {
      return found;
    }
    found = node.entry.span().endsAbove(key) ? search.apply(node.entry) : null;
    return found != null ? found : find(node.right, key, search);
  }

  private Node<T> add(@Nullable Node<T> node, T entry) {
    if (node == null || priority(entry) > priority(node.entry)) {
      return new Node<>(entry, before(node, entry), after(node, entry));
    }
    return Targeted.compareSpans(entry, node.entry) < 0
        ? new Node<>(node.entry, add(node.left, entry), node.right)
        : new Node<>(node.entry, node.left, add(node.right, entry));
  }

  private @Nullable Node<T> remove(@Nullable Node<T> node, T entry) {
    if (node == null) {
      return null;
    }
    if (node.entry == entry) {
      return join(node.left, node.right);
    }
    return Targeted.compareSpans(entry, node.entry) < 0
        ? new Node<>(node.entry, remove(node.left, entry), node.right)
        : new Node<>(node.entry, node.left, remove(node.right, entry));
  }

  private @Nullable Node<T> before(@Nullable Node<T> node, T bound) {
    if (node == null) {
      return null;
    }
    return Targeted.compareSpans(node.entry, bound) < 0
        ? new Node<>(node.entry, node.left, before(node.right, bound))
        : before(node.left, bound);
  }

  private @Nullable Node<T> after(@Nullable Node<T> node, T bound) {
    if (node == null) {
      return null;
    }
    return Targeted.compareSpans(node.entry, bound) > 0
        ? new Node<>(node.entry, after(node.left, bound), node.right)
        : after(node.right, bound);
  }

  private @Nullable Node<T> join(@Nullable Node<T> low, @Nullable Node<T> high) {
    if (low == null || high == null) {
      return low == null ? high : low;
    }
    return priority(low.entry) > priority(high.entry)
        ? new Node<>(low.entry, low.left, join(low.right, high))
        : new Node<>(high.entry, join(low, high.left), high.right);
  }

  private static long priority(Targeted entry) {
    return Bytes.scramble(entry.serial);
  }
}
