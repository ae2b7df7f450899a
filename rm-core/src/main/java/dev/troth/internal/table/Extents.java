package dev.troth.internal.table;

import dev.troth.internal.io.Bytes;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Ranges that were written over a value, without what later ones have covered. Immutable: it is a
 * treap by offset, and a write copies only the path to its place.
 */
public final class Extents {
  public static final Extents NONE = new Extents(null, 0, 0);

  private final @Nullable Node root;
  private final long writes;
  private final long end;

  /** What is left of a write that began at {@code origin}. */
  private record Extent(long from, long to, long origin, Content bytes, long priority) {
    Extent part(long start, long limit) {
      // Each part needs a priority of its own, or a range that is split often becomes a list.
      return new Extent(start, limit, origin, bytes, Bytes.scramble(priority + start - limit));
    }
  }

  private record Node(Extent extent, @Nullable Node left, @Nullable Node right) {}

  private Extents(@Nullable Node root, long writes, long end) {
    this.root = root;
    this.writes = writes;
    this.end = end;
  }

  public Extents with(long offset, Content bytes) {
    long to = offset + bytes.length();
    Node node = root;
    if (to > offset) {
      Extent written = new Extent(offset, to, offset, bytes, Bytes.scramble(writes + 1));
      node = join(join(below(root, offset), leaf(written)), above(root, to));
    }
    return new Extents(node, writes + 1, Math.max(end, to));
  }

  /** Returns a value, or none, with these ranges written over it. A gap reads as zeros. */
  public Content over(@Nullable Content base) {
    return new Content() {
      @Override
      public long length() {
        return Math.max(end, base == null ? 0 : base.length());
      }

      @Override
      public void read(long position, byte[] into, int offset, int count) {
        int inBase =
            base == null ? 0 : (int) Math.max(0, Math.min(count, base.length() - position));
        if (base != null && inBase > 0) {
          base.read(position, into, offset, inBase);
        }
        Arrays.fill(into, offset + inBase, offset + count, (byte) 0);
        copy(root, position, into, offset, count);
      }
    };
  }

  private static void copy(@Nullable Node node, long position, byte[] into, int offset, int count) {
    if (node == null) {
      return;
    }
    Extent extent = node.extent;
    if (position < extent.from) {
      copy(node.left, position, into, offset, count);
    }
    long from = Math.max(position, extent.from);
    long to = Math.min(position + count, extent.to);
    if (from < to) {
      extent.bytes.read(
          from - extent.origin, into, offset + (int) (from - position), (int) (to - from));
    }
    if (position + count > extent.to) {
      copy(node.right, position, into, offset, count);
    }
  }

  private static @Nullable Node below(@Nullable Node node, long limit) {
    if (node == null) {
      return null;
    }
    Extent extent = node.extent;
    if (extent.from >= limit) {
      return below(node.left, limit);
    }
    return extent.to > limit
        ? join(node.left, leaf(extent.part(extent.from, limit)))
        : join(join(node.left, leaf(extent)), below(node.right, limit));
  }

  private static @Nullable Node above(@Nullable Node node, long start) {
    if (node == null) {
      return null;
    }
    Extent extent = node.extent;
    if (extent.to <= start) {
      return above(node.right, start);
    }
    return extent.from < start
        ? join(leaf(extent.part(start, extent.to)), node.right)
        : join(above(node.left, start), join(leaf(extent), node.right));
  }

  private static Node leaf(Extent extent) {
    return new Node(extent, null, null);
  }

  private static @Nullable Node join(@Nullable Node low, @Nullable Node high) {
    if (low == null || high == null) {
      return low == null ? high : low;
    }
    return low.extent.priority > high.extent.priority
        ? new Node(low.extent, low.left, join(low.right, high))
        : new Node(high.extent, join(low, high.left), high.right);
  }
}
