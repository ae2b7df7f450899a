package dev.troth.internal.table.kind;

import static java.util.Objects.requireNonNull;

import dev.troth.internal.io.Tidying;
import dev.troth.spi.WritablePages;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One change of a hash table. A bucket that is full gets another page. Each change then splits or
 * merges at most one bucket, the next in turn, to keep the average bucket 25 to 70 percent full.
 */
final class HashWriter {
  private static final long SPLIT_ABOVE = Bucket.CAPACITY * 70L / 100;
  private static final long MERGE_BELOW = Bucket.CAPACITY * 25L / 100;

  private final WritablePages pages;
  private final HashRoot root;

  HashWriter(WritablePages pages, long root) {
    this.pages = pages;
    this.root = HashRoot.write(pages, root);
  }

  /** Sets a value, or removes it if it is null, and returns the old one. */
  byte @Nullable [] set(byte[] key, byte @Nullable [] value) {
    long hash = root.hash(key);
    long bucket = root.bucketOf(hash);
    byte[] old = null;
    Bucket home = null;
    Bucket before = null;
    for (Bucket page = first(bucket); page != null; before = page, page = page.next(pages)) {
      int index = page.find(hash, key);
      if (index >= 0) {
        old = page.value(index);
        if (value != null && value.length == old.length) {
          page.writable(pages).overwrite(index, value);
          return old;
        }
        home = page.writable(pages);
        home.remove(index);
        if (value == null && home.count() == 0) {
          unlink(bucket, before, home);
        }
        root.count(-1, key, old);
        break;
      }
    }
    if (value != null) {
      if (home != null && home.hasRoomFor(key, value)) {
        home.add(hash, key, value);
      } else {
        add(hash, key, value);
      }
      root.count(1, key, value);
    }
    if (root.bytes() > root.buckets() * SPLIT_ABOVE) {
      resize(root.buckets(), 1);
    } else if (root.buckets() > 1 && root.bytes() < root.buckets() * MERGE_BELOW) {
      resize(root.buckets() - 1, -1);
    }
    return old;
  }

  private void unlink(long bucket, @Nullable Bucket before, Bucket page) {
    if (before == null) {
      root.setFirstPage(pages, bucket, page.nextId());
    } else {
      before.writable(pages).linkTo(page.nextId());
    }
    pages.free(page.id);
  }

  private void add(long hash, byte[] key, byte[] value) {
    long bucket = root.bucketOf(hash);
    Bucket first = first(bucket);
    for (Bucket page = first; page != null; page = nextUnlessDamaged(page)) {
      if (page.hasRoomFor(key, value)) {
        page.writable(pages).add(hash, key, value);
        return;
      }
    }
    Bucket added = first == null ? Bucket.allocate(pages) : first.writable(pages).extend(pages);
    added.add(hash, key, value);
    if (first == null) {
      root.setFirstPage(pages, bucket, added.id);
    }
  }

  /** The search for a key may have ended before the search for room does. */
  private @Nullable Bucket nextUnlessDamaged(Bucket page) {
    return page.nextId() == 0
        ? null
        : Tidying.unlessDamaged(() -> requireNonNull(page.next(pages)));
  }

  /** Adds or removes the highest bucket, and deals out anew its records and those of its twin. */
  private void resize(long highest, int delta) {
    long twin = highest - Long.highestOneBit(highest);
    List<Bucket> old = Tidying.unlessDamaged(() -> chains(twin, highest));
    if (old == null) {
      return;
    }
    root.addBuckets(delta);
    root.setFirstPage(pages, twin, 0);
    root.setFirstPage(pages, highest, 0);
    for (Bucket page : old) {
      for (int i = 0; i < page.count(); i++) {
        byte[] key = page.key(i);
        add(root.hash(key), key, page.value(i));
      }
      pages.free(page.id);
    }
  }

  private List<Bucket> chains(long... buckets) {
    List<Bucket> chains = new ArrayList<>();
    for (long bucket : buckets) {
      for (Bucket page = first(bucket); page != null; page = page.next(pages)) {
        chains.add(page);
      }
    }
    return chains;
  }

  private @Nullable Bucket first(long bucket) {
    return Bucket.read(pages, root.firstPage(pages, bucket));
  }
}
