package dev.troth.sync;

import static java.util.Objects.requireNonNull;

import dev.troth.Codec;
import dev.troth.Durability;
import dev.troth.Store;
import dev.troth.StoreOptions;
import dev.troth.TableDefinition;
import dev.troth.TableSpec;
import dev.troth.internal.io.Cleanup;
import dev.troth.internal.io.KeySpan;
import dev.troth.internal.io.TemporaryDirectory;
import dev.troth.internal.table.Content;
import dev.troth.internal.txn.RawTable;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** One store's table as it was when a run began, in key order. */
final class Side implements AutoCloseable {
  private final Deque<AutoCloseable> resources = new ArrayDeque<>();
  private final RawTable table;

  /** Takes a snapshot. The span of a table with no order is copied to a temporary tree. */
  Side(Store store, TableDefinition definition, KeySpan span) {
    try {
      RawTable own = new RawTable(keep(store.snapshot()), definition);
      table = own.isOrdered() ? own : sorted(own, span);
    } catch (RuntimeException | Error e) {
      Cleanup.after(e, this);
      throw e;
    }
  }

  Part summarize(KeySpan span) {
    return Part.of(span, table.sum(span));
  }

  /**
   * Cuts a span that is not small into parts of equal counts, at keys that are as short as can be.
   */
  List<Part> split(KeySpan span, long count) {
    long[] places =
        LongStream.range(1, Protocol.FANOUT)
            .map(i -> i * count / Protocol.FANOUT)
            .flatMap(place -> LongStream.of(place - 1, place))
            .toArray();
    List<byte[]> keys = table.keysAt(span, places);
    List<Part> parts = new ArrayList<>();
    byte[] from = span.from();
    for (int i = 0; i < keys.size(); i += 2) {
      byte[] cut =
          Arrays.copyOf(keys.get(i + 1), Arrays.mismatch(keys.get(i), keys.get(i + 1)) + 1);
      parts.add(summarize(new KeySpan(from, cut)));
      from = cut;
    }
    parts.add(summarize(new KeySpan(from, span.to())));
    return parts;
  }

  /** Visits keys, with their hashes as they travel. */
  void forEach(KeySpan span, RawTable.Visitor visitor) {
    table.forEach(span, (key, hash) -> visitor.visit(key, Protocol.shorten(hash)));
  }

  @Nullable Content value(byte[] key) {
    return table.value(key);
  }

  @Override
  public void close() {
    AutoCloseable last = resources.pollLast();
    if (last == null) {
      return;
    }
    try (Side rest = this) {
      last.close();
    } catch (RuntimeException e) {
      throw e;
    } catch (Exception e) {
      throw new AssertionError("None of these throws a checked exception", e);
    }
  }

  private RawTable sorted(RawTable unordered, KeySpan span) {
    Store copy =
        keep(
            Store.open(
                keep(new TemporaryDirectory()).path(),
                StoreOptions.builder().durability(Durability.SOFT).cacheBytes(16 << 20).build()));
    TableSpec<byte[], byte[]> spec = TableSpec.treeWithDigests("copy", Codec.BYTES, Codec.BYTES);
    copy.run(
        tx ->
            unordered.forEach(
                span,
                (key, hash) -> {
                  Content value = requireNonNull(unordered.value(key));
                  Receiver.put(
                      tx.table(spec), key, out -> value.forEachChunk(0, value.length(), out));
                  return true;
                }));
    return new RawTable(keep(copy.snapshot()), spec.definition());
  }

  private <T extends AutoCloseable> T keep(T resource) {
    resources.add(resource);
    return resource;
  }
}
