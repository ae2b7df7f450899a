package dev.troth.internal.table;

import dev.troth.internal.table.kind.PageArray;
import dev.troth.internal.table.kind.Salvageable;
import dev.troth.internal.table.kind.Sum;
import dev.troth.internal.table.kind.Tree;
import dev.troth.spi.Pages;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.function.BiPredicate;

/**
 * Finds the table of each <em>orphan</em>: a sound page in use to which only a damaged page led.
 *
 * <p>A page does not name its table. It can belong to one only if it has that kind's layout, its
 * records suit the table's codecs, and a lookup of its keys meets damage above the pages that hold
 * records. A page that suits two tables goes to neither, unless the count of records in a root
 * settles it. A wrong record would be worse than a lost one.
 *
 * <p>All this holds only if every orphan has a live table. {@link TableSalvage} keeps the records
 * apart if the file suggests otherwise.
 */
final class OrphanPages {
  /** A damaged table, and the orphans that could be its own. */
  static final class Claim {
    final SalvageScan scan;
    final BitSet pages = new BitSet();
    private final BiPredicate<byte[], byte[]> suits;
    private long records;

    /** {@code suits} tests a key and a value that is not large. */
    Claim(SalvageScan scan, BiPredicate<byte[], byte[]> suits) {
      this.scan = scan;
      this.suits = suits;
    }

    /** Returns the keys and cells of a page, or none if it has another layout or is damaged. */
    List<Map.Entry<byte[], byte[]>> recordsIn(long id) {
      List<Map.Entry<byte[], byte[]>> found = new ArrayList<>();
      if (scan.table.method instanceof Salvageable kind) {
        SalvageScan.failureOf(() -> found.addAll(kind.recordsIn(scan.table.pages.read(id))));
      }
      return found;
    }

    private void consider(int id) {
      List<Map.Entry<byte[], byte[]>> found = recordsIn(id);
      if (!found.isEmpty()
          && liesBelowDamage(found.get(0).getKey())
          && liesBelowDamage(found.get(found.size() - 1).getKey())
          && agreesOnDigests(found)
          && found.stream().allMatch(this::suits)) {
        pages.set(id);
        records += found.size();
      }
    }

    private boolean liesBelowDamage(byte[] key) {
      TableReader table = scan.table;
      if (table.method instanceof Tree tree) {
        int depth = tree.depthOfDamage(table.pages, table.root, key);
        return depth >= 0 && depth != scan.leafDepth();
      }
      return SalvageScan.failureOf(() -> table.cell(key)) != null;
    }

    /** The leaves of both kinds of tree have the same layout, but for the hash after each value. */
    private boolean agreesOnDigests(List<Map.Entry<byte[], byte[]>> found) {
      for (Map.Entry<byte[], byte[]> record : found) {
        byte[] cell = record.getValue();
        int length = cell.length - Sum.HASH_BYTES;
        if (length < 0) {
          return !scan.table.hasDigests;
        }
        if (LargeValue.isReference(cell, length)) {
          return scan.table.hasDigests;
        }
        byte[] hash = RecordHash.of(record.getKey(), Content.of(Arrays.copyOf(cell, length)));
        if (!Arrays.equals(hash, 0, hash.length, cell, length, cell.length)) {
          return !scan.table.hasDigests;
        }
      }
      return scan.table.hasDigests;
    }

    private boolean suits(Map.Entry<byte[], byte[]> record) {
      byte[] cell = record.getValue();
      return record.getKey().length <= TableEditor.MAX_KEY_BYTES
          && (scan.table.isLarge(cell) || suits.test(record.getKey(), scan.table.valueOf(cell)));
    }

    private void giveUp(BitSet others) {
      others.stream().filter(pages::get).forEach(id -> records -= recordsIn(id).size());
      pages.andNot(others);
    }

    private boolean isExact() {
      return records == scan.missing();
    }

    /** A root that was the only leaf led to no page, and one that was not led to two at least. */
    private boolean isPlausible() {
      long missing = scan.missing();
      return missing == SalvageScan.UNKNOWN
          ? !(scan.table.method instanceof Tree) || pages.cardinality() > 1
          : records <= missing;
    }
  }

  private OrphanPages() {}

  /**
   * Leaves each claim with the pages that are its own.
   *
   * @param unreached the pages in use that no scan has come to
   * @param allTablesKnown whether no table is lost from the catalog, which would claim nothing
   */
  static void assign(List<Claim> claims, BitSet unreached, boolean allTablesKnown) {
    BitSet orphans = withoutLargeValues(claims, unreached);
    orphans.stream().forEach(id -> claims.forEach(claim -> claim.consider(id)));
    BitSet ofExact = shared(claims.stream().filter(Claim::isExact).toList(), 1);
    claims.stream().filter(claim -> !claim.isExact()).forEach(claim -> claim.giveUp(ofExact));
    BitSet disputed = shared(claims, 2);
    for (Claim claim : claims) {
      claim.giveUp(disputed);
      if (!claim.isExact() && !(allTablesKnown && claim.isPlausible())) {
        claim.pages.clear();
      }
    }
  }

  /** Returns the pages that are in one claim at least, or in two. */
  private static BitSet shared(List<Claim> claims, int times) {
    BitSet once = new BitSet();
    BitSet twice = new BitSet();
    for (Claim claim : claims) {
      claim.pages.stream().filter(once::get).forEach(twice::set);
      once.or(claim.pages);
    }
    return times == 1 ? once : twice;
  }

  /** A large value may hold anything, such as a copy of a data file with its leaves. */
  private static BitSet withoutLargeValues(List<Claim> claims, BitSet unreached) {
    BitSet values = new BitSet();
    unreached.stream()
        .forEach(
            id -> {
              for (Claim claim : claims) {
                claim
                    .recordsIn(id)
                    .forEach(
                        record ->
                            SalvageScan.reachValue(claim.scan.table, record.getValue(), values));
              }
            });
    BitSet orphans = (BitSet) unreached.clone();
    orphans.andNot(values);
    // The reference to a value may be lost too, and then only its list of pages shows them.
    Pages pages = claims.get(0).scan.table.pages;
    orphans.stream()
        .forEach(
            id ->
                SalvageScan.failureOf(
                    () -> {
                      for (long listed : PageArray.idsIn(pages.read(id), unreached)) {
                        if (!isBucket(claims, listed)) {
                          values.set((int) listed);
                        }
                      }
                    }));
    orphans.andNot(values);
    return orphans;
  }

  /** A hash table lists its buckets in the same way. They prove themselves by their hashes. */
  private static boolean isBucket(List<Claim> claims, long id) {
    return claims.stream()
        .anyMatch(claim -> !claim.scan.table.isOrdered() && !claim.recordsIn(id).isEmpty());
  }
}
