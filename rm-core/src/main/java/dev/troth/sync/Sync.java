package dev.troth.sync;

import dev.troth.Codec;
import dev.troth.InvalidArgumentException;
import dev.troth.Range;
import dev.troth.Store;
import dev.troth.TableDefinition;
import dev.troth.TableSpec;
import dev.troth.internal.io.KeySpan;
import dev.troth.internal.io.Require;
import dev.troth.internal.txn.RawTable;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/**
 * Compares a range of a table with a peer's, and repairs either or both. Immutable.
 *
 * <p>Each side compares a snapshot. Changes go in through ordinary transactions, in batches, and a
 * record that has changed since it was compared is skipped. Every run may throw {@link
 * SyncException}, and whatever a transaction or a listener does; the peer is then closed.
 *
 * @param <K> the type of the keys
 * @param <V> the type of the values
 */
public final class Sync<K, V> {
  private final Store store;
  private final TableSpec<K, V> spec;
  private final KeySpan span;
  private final BiConsumer<byte[], Difference> onDifference;
  private final BiConsumer<byte[], Skip> onSkip;
  private final Consumer<? super SyncReport> onProgress;

  private Sync(
      Store store,
      TableSpec<K, V> spec,
      KeySpan span,
      BiConsumer<byte[], Difference> onDifference,
      BiConsumer<byte[], Skip> onSkip,
      Consumer<? super SyncReport> onProgress) {
    this.store = store;
    this.spec = spec;
    this.span = span;
    this.onDifference = onDifference;
    this.onSkip = onSkip;
    this.onProgress = onProgress;
  }

  /**
   * Describes runs over a whole table. The peer's must have the same name and codecs, or not exist.
   */
  public static <K, V> Sync<K, V> of(Store store, TableSpec<K, V> spec) {
    return new Sync<>(
        Require.present(store, "The store"),
        Require.present(spec, "The table's spec"),
        KeySpan.ALL,
        (key, difference) -> {},
        (key, reason) -> {},
        report -> {});
  }

  /**
   * Returns the same for a range of keys, which must not be empty. Nothing outside it is touched.
   */
  public Sync<K, V> range(Range<K> range) {
    KeySpan keys = RawTable.span(spec, range);
    if (keys.isEmpty()) {
      throw new InvalidArgumentException(
          "The range is empty: its lower bound is not below its upper bound");
    }
    return new Sync<>(store, spec, keys, onDifference, onSkip, onProgress);
  }

  /** Returns the same with a listener for each key that differs, in no particular order. */
  public Sync<K, V> onDifference(BiConsumer<? super K, Difference> listener) {
    return new Sync<>(store, spec, span, decoding(listener), onSkip, onProgress);
  }

  /** Returns the same with a listener for each difference that is left as it is. */
  public Sync<K, V> onSkip(BiConsumer<? super K, Skip> listener) {
    return new Sync<>(store, spec, span, onDifference, decoding(listener), onProgress);
  }

  /** Returns the same with a listener that is called after each round trip. */
  public Sync<K, V> onProgress(Consumer<? super SyncReport> listener) {
    return new Sync<>(
        store, spec, span, onDifference, onSkip, Require.present(listener, "The listener"));
  }

  /** Finds the differences, and changes nothing. */
  public SyncReport compare(Peer peer) {
    return run(peer, Repair.Mode.COMPARE, (key, here, there) -> null);
  }

  /** Makes this store's range equal to the peer's. That removes the records that only it has. */
  public SyncReport pull(Peer peer) {
    return run(peer, Repair.Mode.PULL, (key, here, there) -> null);
  }

  /**
   * Makes the peer's range equal to this store's. That removes the records that only the peer has.
   */
  public SyncReport push(Peer peer) {
    return run(peer, Repair.Mode.PUSH, (key, here, there) -> null);
  }

  /**
   * Gives each side the records that only the other has, and both the resolver's choice where they
   * differ. A merge cannot tell a deletion from a missing record: what one side removed comes back.
   */
  public SyncReport merge(Peer peer, Resolver<K, V> resolver) {
    Require.present(resolver, "The resolver");
    Codec<V> values = spec.values();
    return run(
        peer,
        Repair.Mode.MERGE,
        (key, here, there) -> {
          V chosen =
              resolver.resolve(
                  spec.keys().decode(key.clone()), values.decode(here), values.decode(there));
          return chosen == null ? null : values.encode(chosen).clone();
        });
  }

  private SyncReport run(Peer peer, Repair.Mode mode, Resolver<byte[], byte[]> resolver) {
    Require.present(peer, "The peer");
    TableDefinition table = spec.definition();
    try (Side side = new Side(store, table, span)) {
      return peer.use(
          wire -> {
            Tally tally = new Tally(wire, onDifference, onSkip, onProgress);
            Repair repair = new Repair(store, table, side, wire, tally, mode, resolver);
            new Comparison(wire, side, tally, repair::add).run(table, span, mode.writesThere());
            repair.flush();
            wire.writeNumber(Protocol.END);
            wire.flush();
            return tally.report();
          });
    }
  }

  private <T> BiConsumer<byte[], T> decoding(BiConsumer<? super K, T> listener) {
    Require.present(listener, "The listener");
    return (key, detail) -> listener.accept(spec.keys().decode(key.clone()), detail);
  }
}
