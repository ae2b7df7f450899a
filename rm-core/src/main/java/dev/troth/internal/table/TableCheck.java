package dev.troth.internal.table;

import dev.troth.CheckReport;
import dev.troth.StorageException;
import dev.troth.StoreDamagedException;
import dev.troth.internal.page.Findings;
import dev.troth.internal.page.Pages;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/** Walks every tree of a snapshot and verifies all that {@link TreeWriter} maintains. */
final class TableCheck {
  private final Catalog catalog;
  private final Pages pages;
  private final BitSet allocated;
  private final Findings findings;
  private final BitSet reached = new BitSet();

  /** The depth of the present tree's first leaf, or -1. */
  private int leafDepth;

  private long recordsInTree;

  private record Report(List<String> problems, long tables, long records, long pages)
      implements CheckReport {}

  TableCheck(TableSnapshot snapshot, BitSet allocated, Findings findings) {
    this.catalog = snapshot.catalog();
    this.pages = snapshot.pages();
    this.allocated = allocated;
    this.findings = findings;
  }

  CheckReport run() {
    List<StoredTable> tables = new ArrayList<>();
    checkTree(Catalog.ROOT);
    findings.attempt(() -> tables.addAll(catalog.all()));
    long records = 0;
    for (StoredTable table : tables) {
      checkTree(table.root());
      records += recordsInTree;
    }
    if (findings.problems().isEmpty()) {
      allocated.stream()
          .filter(id -> !reached.get(id))
          .forEach(id -> findings.add(pages.damaged(id, "belongs to no table")));
    }
    return new Report(findings.problems(), tables.size(), records, allocated.cardinality());
  }

  private void checkTree(long root) {
    leafDepth = -1;
    recordsInTree = 0;
    if (checkSubtree(root, 0, KeySpan.ALL)) {
      long counted = new Tree(pages, root).size();
      if (counted != recordsInTree) {
        findings.add(
            pages.damaged(root, "counts " + counted + " records but has " + recordsInTree));
      }
    }
  }

  /** Returns whether the whole subtree is sound. */
  private boolean checkSubtree(long id, int depth, KeySpan span) {
    try {
      Node node = checkNode(id, depth, span);
      if (node.isLeaf()) {
        checkLeaf(id, node, depth);
        return true;
      }
      boolean sound = true;
      for (int position = 0; position <= node.count(); position++) {
        byte[] from = position == 0 ? span.from() : node.key(position - 1);
        byte[] to = position == node.count() ? span.to() : node.key(position);
        sound &= checkSubtree(node.child(position), depth + 1, new KeySpan(from, to));
      }
      return sound;
    } catch (StoreDamagedException | StorageException e) {
      findings.add(e);
      return false;
    }
  }

  private Node checkNode(long id, int depth, KeySpan span) {
    reach(id);
    Node node = Node.read(pages, id, depth);
    // Reading tests only what comes from the file, and the writer may have spoilt it since.
    require(node.isWellFormed(), id, "has a malformed layout");
    require(node.count() > 0 || (depth == 0 && node.isLeaf()), id, "is empty");
    KeySpan rest = span;
    for (int i = 0; i < node.count(); i++) {
      byte[] key = node.key(i);
      require(rest.contains(key), id, "has a key out of order");
      rest = rest.beyond(key, false);
    }
    return node;
  }

  private void checkLeaf(long id, Node leaf, int depth) {
    leafDepth = leafDepth < 0 ? depth : leafDepth;
    require(depth == leafDepth, id, "is a leaf at another depth than the rest");
    recordsInTree += leaf.count();
    for (int i = 0; i < leaf.count(); i++) {
      if (leaf.isLarge(i)) {
        LargeValue.parse(leaf.value(i), pages, id).visit(pages, (part, offset) -> reach(part));
      }
    }
  }

  private void reach(long id) {
    require(
        id >= 0 && id < allocated.length() && allocated.get((int) id),
        id,
        "is referred to but free");
    require(!reached.get((int) id), id, "is referred to twice");
    reached.set((int) id);
    pages.read(id);
  }

  private void require(boolean condition, long id, String otherwise) {
    if (!condition) {
      throw pages.damaged(id, otherwise);
    }
  }
}
