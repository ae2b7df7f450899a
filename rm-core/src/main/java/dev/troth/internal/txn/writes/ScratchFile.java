package dev.troth.internal.txn.writes;

import dev.troth.StorageException;
import dev.troth.TrothException;
import dev.troth.internal.io.KeySpan;
import dev.troth.internal.page.Pager;
import dev.troth.internal.page.ScratchPages;
import dev.troth.internal.table.Content;
import dev.troth.internal.table.LargeValue;
import dev.troth.internal.table.kind.Tree;
import dev.troth.spi.Scan;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Trees and runs of bytes in a family's scratch pages. After one failure nothing in it is sure. */
final class ScratchFile implements AutoCloseable {
  private final Supplier<ScratchPages> factory;
  private @Nullable ScratchPages pages;
  private volatile boolean failed;

  ScratchFile(Supplier<ScratchPages> factory) {
    this.factory = factory;
  }

  /** The bytes of a run from some position up to what was its end. A run only grows. */
  final class Slice implements Content {
    final LargeValue run;
    final long start;

    private Slice(LargeValue run, long start) {
      this.run = run;
      this.start = start;
    }

    @Override
    public long length() {
      return run.length() - start;
    }

    @Override
    public void read(long position, byte[] into, int offset, int count) {
      use(
          pager -> {
            run.in(pager).read(start + position, into, offset, count);
            return into;
          });
    }
  }

  /** A sorted map of short keys and values. */
  final class Index {
    private final long root = change(Tree.KIND::create);

    byte @Nullable [] get(byte[] key) {
      return use(pager -> Tree.KIND.get(pager, root, key));
    }

    void put(byte[] key, byte[] value) {
      change(pager -> Tree.KIND.put(pager, root, key, value));
    }

    byte @Nullable [] remove(byte[] key) {
      return change(pager -> Tree.KIND.remove(pager, root, key));
    }

    /** The scan is moved by {@link #advance}, and ends with the next change of this index. */
    Scan scan(KeySpan span, boolean reverse) {
      return use(pager -> Tree.KIND.scan(pager, root, span.from(), span.to(), reverse));
    }

    boolean advance(Scan scan) {
      return use(pager -> scan.next());
    }
  }

  Index newIndex() {
    return new Index();
  }

  Slice slice(LargeValue run, long start) {
    return new Slice(run, start);
  }

  /** Returns a whole run with bytes added, or a new run of them. */
  Slice append(@Nullable Slice whole, Content bytes) {
    LargeValue run = whole == null ? LargeValue.EMPTY : whole.run;
    return new Slice(change(pager -> run.write(pager, run.length(), bytes)), 0);
  }

  boolean hasFailed() {
    return failed;
  }

  @Override
  public void close() {
    if (pages != null) {
      pages.close();
      pages = null;
    }
  }

  private <T extends @Nullable Object> T change(Function<Pager, T> action) {
    return use(
        pager -> {
          T result = action.apply(pager);
          pager.letGo();
          return result;
        });
  }

  private <T extends @Nullable Object> T use(Function<Pager, T> action) {
    try {
      if (pages == null) {
        pages = factory.get();
      }
      return action.apply(pages.pager());
    } catch (TrothException e) {
      failed = true;
      throw new StorageException(
          "The transaction cannot go on without its scratch file. " + e.getMessage(), e);
    } catch (RuntimeException | Error e) {
      failed = true;
      throw e;
    }
  }
}
