package dev.troth.internal.table;

import dev.troth.StoreDamagedException;
import dev.troth.internal.io.KeySpan;
import dev.troth.internal.page.PageView;
import dev.troth.internal.table.kind.LinearHash;
import dev.troth.internal.table.kind.Sum;
import dev.troth.internal.table.kind.Tree;
import dev.troth.spi.AccessMethod;
import dev.troth.spi.Scan;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One table in one state of the pages. What its access method holds for a key is a <em>cell</em>:
 * the value itself, or a reference to a {@link LargeValue}, followed by the record's hash if the
 * table has digests.
 */
public final class TableReader {
  final AccessMethod method;
  final PageView pages;
  final long root;
  final boolean hasDigests;

  TableReader(AccessMethod method, PageView pages, long root) {
    this.method = method;
    this.pages = pages;
    this.root = root;
    this.hasDigests = method.equals(Tree.WITH_DIGESTS);
  }

  public boolean isOrdered() {
    return method.isOrdered();
  }

  public long size() {
    return method.size(pages, root);
  }

  /** Returns a value in a new array. */
  public byte @Nullable [] get(byte[] key) {
    byte[] cell = cell(key);
    return cell == null ? null : valueOf(cell);
  }

  /** Returns a value that can be read for as long as these pages can. */
  public @Nullable Content content(byte[] key) {
    byte[] cell = cell(key);
    return cell == null ? null : contentOf(cell);
  }

  /** Returns a value's length, or -1 if there is none. */
  public long length(byte[] key) {
    Content content = content(key);
    return content == null ? -1 : content.length();
  }

  /** Visits keys and cells. */
  public Scan scan(KeySpan span, boolean reverse) {
    return method.scan(pages, root, span.from(), span.to(), reverse);
  }

  /** Visits a table with no order, from a {@link ResumableScan#place} if its scans have those. */
  public Scan scanFrom(long place) {
    return method instanceof LinearHash hash
        ? hash.scanFrom(pages, root, place)
        : scan(KeySpan.ALL, false);
  }

  /** Takes over the array. */
  public byte[] valueOf(byte[] cell) {
    return isLarge(cell) ? contentOf(cell).toArray() : inline(cell);
  }

  /** Takes over the array. */
  public Content contentOf(byte[] cell) {
    LargeValue large = large(cell);
    return large == null ? Content.of(inline(cell)) : large.in(pages);
  }

  /**
   * Returns the error for this table, with {@code detail} as the rest of a sentence about its root.
   */
  public StoreDamagedException damaged(String detail) {
    return pages.damaged(root, detail);
  }

  byte @Nullable [] cell(byte[] key) {
    return method.get(pages, root, key);
  }

  /** Returns what a cell refers to, or null if there is none or it is the value. */
  @Nullable LargeValue large(byte @Nullable [] cell) {
    return cell != null && isLarge(cell) ? LargeValue.parse(cell, pages, root) : null;
  }

  boolean isLarge(byte[] cell) {
    return LargeValue.isReference(cell, cell.length - (hasDigests ? Sum.HASH_BYTES : 0));
  }

  private byte[] inline(byte[] cell) {
    return hasDigests ? Arrays.copyOf(cell, cell.length - Sum.HASH_BYTES) : cell;
  }
}
