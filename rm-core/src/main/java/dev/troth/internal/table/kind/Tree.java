package dev.troth.internal.table.kind;

import dev.troth.StoreDamagedException;
import dev.troth.internal.io.KeySpan;
import dev.troth.spi.AccessMethod;
import dev.troth.spi.Inspector;
import dev.troth.spi.Pages;
import dev.troth.spi.Scan;
import dev.troth.spi.WritablePages;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The B+tree, with or without {@linkplain TreeSums sums} of its subtrees. */
public final class Tree implements AccessMethod, Salvageable {
  public static final Tree KIND = new Tree("tree", false);

  /** Its name is the id of the algorithm. Each value that it is given ends in the record's hash. */
  public static final Tree WITH_DIGESTS = new Tree("tree+sha256", true);

  /** An inner node has at least two children, and there are fewer than 2^31 pages. */
  static final int MAX_HEIGHT = 32;

  final boolean hasDigests;
  private final String name;
  private final Predicate<byte[]> layout;

  private Tree(String name, boolean hasDigests) {
    this.name = name;
    this.hasDigests = hasDigests;
    this.layout = page -> new Node(page).isWellFormed(hasDigests);
  }

  /** Reads a node that lies {@code depth} levels below its root. */
  Node node(Pages pages, long id, int depth) {
    if (depth >= MAX_HEIGHT) {
      throw pages.damaged(id, "lies deeper than any tree can grow");
    }
    return new Node(pages.read(id, layout));
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public boolean isOrdered() {
    return true;
  }

  @Override
  public long create(WritablePages pages) {
    long root = pages.allocate();
    new Node(pages.write(root)).reset(Node.LEAF, 0);
    return root;
  }

  @Override
  public long size(Pages pages, long root) {
    return node(pages, root, 0).records();
  }

  @Override
  public byte @Nullable [] get(Pages pages, long root, byte[] key) {
    Node node = node(pages, root, 0);
    for (int depth = 1; !node.isLeaf(); depth++) {
      node = node(pages, node.child(node.childFor(key)), depth);
    }
    int index = node.search(key);
    return index < 0 ? null : node.value(index);
  }

  @Override
  public Scan scan(Pages pages, long root, byte[] from, byte @Nullable [] to, boolean reverse) {
    return new TreeCursor(this, pages, root, new KeySpan(from, to), reverse);
  }

  @Override
  public byte @Nullable [] put(WritablePages pages, long root, byte[] key, byte[] value) {
    return new TreeWriter(this, pages, root).put(key, value);
  }

  @Override
  public byte @Nullable [] remove(WritablePages pages, long root, byte[] key) {
    return new TreeWriter(this, pages, root).remove(key);
  }

  /**
   * Fills the leaf of a key from its right neighbour. Returns the key to go on with, or null at the
   * end.
   */
  public byte @Nullable [] pack(WritablePages pages, long root, byte[] key) {
    return new TreeWriter(this, pages, root).pack(key);
  }

  @Override
  public void inspect(Pages pages, long root, Inspector inspector) {
    new TreeInspection(this, pages, inspector).subtree(root, 0, KeySpan.ALL);
  }

  @Override
  public List<Map.Entry<byte[], byte[]>> recordsIn(byte[] page) {
    Node node = new Node(page);
    return node.isLeaf() && layout.test(page)
        ? IntStream.range(0, node.count())
            .mapToObj(index -> Map.entry(node.key(index), node.value(index)))
            .toList()
        : List.of();
  }

  /** Returns how far below the root the way to a key meets damage, or -1 if it meets none. */
  public int depthOfDamage(Pages pages, long root, byte[] key) {
    int depth = 0;
    try {
      Node node = node(pages, root, 0);
      while (!node.isLeaf()) {
        node = node(pages, node.child(node.childFor(key)), ++depth);
      }
      return -1;
    } catch (StoreDamagedException e) {
      return depth;
    }
  }
}
