package dev.troth.internal.table.kind;

import static java.util.Objects.requireNonNull;

import dev.troth.spi.AccessMethod;
import dev.troth.spi.Inspector;
import dev.troth.spi.Pages;
import dev.troth.spi.Scan;
import dev.troth.spi.WritablePages;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** Linear hashing: a directory leads from a key's bucket to a chain of pages, mostly of one. */
public final class LinearHash implements AccessMethod, Salvageable {
  public static final String NAME = "hash";

  private final long seed;

  /** New tables get this seed. Each table keeps its own. */
  public LinearHash(long seed) {
    this.seed = seed;
  }

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public boolean isOrdered() {
    return false;
  }

  @Override
  public long create(WritablePages pages) {
    return HashRoot.create(pages, seed);
  }

  @Override
  public long size(Pages pages, long root) {
    return HashRoot.read(pages, root).records();
  }

  @Override
  public byte @Nullable [] get(Pages pages, long root, byte[] key) {
    HashRoot table = HashRoot.read(pages, root);
    long hash = table.hash(key);
    long first = table.firstPage(pages, table.bucketOf(hash));
    for (Bucket page = Bucket.read(pages, first); page != null; page = page.next(pages)) {
      int index = page.find(hash, key);
      if (index >= 0) {
        return page.value(index, key);
      }
    }
    return null;
  }

  @Override
  public Scan scan(Pages pages, long root, byte[] from, byte @Nullable [] to, boolean reverse) {
    return scanFrom(pages, root, 0);
  }

  /** Visits the records from a place that an earlier scan gave. */
  public ResumableScan scanFrom(Pages pages, long root, long place) {
    HashRoot table = HashRoot.read(pages, root);
    return new ResumableScan() {
      private long bucket = (place >>> Integer.SIZE) - 1;
      private @Nullable Bucket page;
      private int index;

      /** How many records of the bucket come before the present one. */
      private long passed;

      @Override
      public long place() {
        return bucket < 0 ? 0 : bucket << Integer.SIZE | passed;
      }

      @Override
      public boolean next() {
        while (step()) {
          if (bucket > place >>> Integer.SIZE || passed >= (int) place) {
            return true;
          }
        }
        return false;
      }

      private boolean step() {
        passed++;
        for (index++; page == null || index >= page.count(); index = 0) {
          page = page == null ? null : page.next(pages);
          if (page == null) {
            long next = PageArray.seek(pages, table.directory(), bucket + 1, false);
            if (next < 0) {
              return false;
            }
            page = Bucket.read(pages, table.firstPage(pages, next));
            bucket = next;
            passed = 0;
          }
        }
        return true;
      }

      @Override
      public byte[] key() {
        return requireNonNull(page).key(index);
      }

      @Override
      public byte[] value() {
        return requireNonNull(page).value(index);
      }
    };
  }

  @Override
  public byte @Nullable [] put(WritablePages pages, long root, byte[] key, byte[] value) {
    return new HashWriter(pages, root).set(key, value);
  }

  @Override
  public byte @Nullable [] remove(WritablePages pages, long root, byte[] key) {
    return new HashWriter(pages, root).set(key, null);
  }

  @Override
  public void inspect(Pages pages, long root, Inspector inspector) {
    inspector.page(
        root,
        () -> {
          HashRoot table = HashRoot.read(pages, root);
          PageArray.inspect(
              pages,
              table.directory(),
              inspector,
              (bucket, first) -> {
                // The chain is followed in a loop, so that no length of it can overflow the stack.
                Queue<Long> chain = new ArrayDeque<>(List.of(first));
                while (!chain.isEmpty()) {
                  long id = chain.remove();
                  inspector.page(
                      id,
                      () -> {
                        Bucket page = requireNonNull(Bucket.read(pages, id));
                        if (page.nextId() != 0) {
                          chain.add(page.nextId());
                        }
                        inspect(pages, table, bucket, page, inspector);
                      });
                }
              });
        });
  }

  @Override
  public List<Map.Entry<byte[], byte[]>> recordsIn(byte[] page) {
    return Bucket.recordsIn(page, key -> HashRoot.hash(seed, key));
  }

  private static void inspect(
      Pages pages, HashRoot table, long bucket, Bucket page, Inspector inspector) {
    for (int i = 0; i < page.count(); i++) {
      byte[] key = page.key(i);
      long hash = table.hash(key);
      if (table.bucketOf(hash) != bucket || page.find(hash, key) != i) {
        throw pages.damaged(page.id, "has a key that its hash does not lead to");
      }
      inspector.record(key, page.value(i));
    }
    page.next(pages);
  }
}
