package dev.troth.sync;

import static java.util.Objects.requireNonNull;

import dev.troth.Snapshot;
import dev.troth.Store;
import dev.troth.TableDefinition;
import dev.troth.internal.table.Content;
import dev.troth.internal.table.RecordHash;
import dev.troth.internal.txn.RawTable;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The asking side's transfers. It gathers a message's worth of differences, and then mends them.
 */
final class Repair {
  private static final int MAX_CONFLICT_BYTES = 16 << 20;

  enum Mode {
    COMPARE,
    PULL,
    PUSH,
    MERGE;

    boolean writesThere() {
      return this == PUSH || this == MERGE;
    }
  }

  private final Store store;
  private final TableDefinition table;
  private final Side side;
  private final Wire wire;
  private final Tally tally;
  private final Mode mode;
  private final Resolver<byte[], byte[]> resolver;
  private final Receiver receiver;
  private final List<Mismatch> toFetch = new ArrayList<>();
  private final List<Mismatch> toSend = new ArrayList<>();

  /** Conflicts whose resolution neither side had, each with the hash that it now has here. */
  private final List<Mismatch> blended = new ArrayList<>();

  private final Set<ByteBuffer> changedHere = new HashSet<>();
  private Budget budget = new Budget();

  Repair(
      Store store,
      TableDefinition table,
      Side side,
      Wire wire,
      Tally tally,
      Mode mode,
      Resolver<byte[], byte[]> resolver) {
    this.store = store;
    this.table = table;
    this.side = side;
    this.wire = wire;
    this.tally = tally;
    this.mode = mode;
    this.resolver = resolver;
    this.receiver = new Receiver(store, table, this::noteHere);
  }

  void add(Mismatch mismatch) {
    tally.found(mismatch.key(), mismatch.difference());
    if (mode == Mode.COMPARE) {
      return;
    }
    if (mode == Mode.PULL && mismatch.there() == null) {
      receiver.set(mismatch.key(), mismatch.here(), null);
    } else {
      (mode == Mode.PUSH || mismatch.there() == null ? toSend : toFetch).add(mismatch);
    }
    budget.spend(mismatch.key());
    if (!budget.hasRoom()) {
      flush();
    }
  }

  void flush() {
    if (!toFetch.isEmpty()) {
      fetch();
    }
    receiver.flush();
    if (!toSend.isEmpty() || !blended.isEmpty()) {
      send();
    }
    Stream.of(toFetch, toSend, blended, changedHere).forEach(Collection::clear);
    budget = new Budget();
  }

  private void fetch() {
    wire.writeNumber(Protocol.FETCH);
    wire.writeNumber(toFetch.size());
    toFetch.forEach(mismatch -> wire.writeKey(mismatch.key()));
    wire.flush();
    for (Mismatch mismatch : toFetch) {
      if (mode == Mode.MERGE && mismatch.here() != null) {
        resolve(mismatch);
      } else {
        receiver.receive(wire, mismatch.key(), mismatch.here(), requireNonNull(mismatch.there()));
      }
    }
    tally.roundTrip();
  }

  private void resolve(Mismatch conflict) {
    byte[] key = conflict.key();
    Content here = requireNonNull(side.value(key));
    long length = Receiver.readLength(wire);
    byte[] chosen = null;
    if (Math.max(length, here.length()) > MAX_CONFLICT_BYTES) {
      wire.read(length, part -> {});
    } else {
      chosen =
          resolver.resolve(
              key,
              here.toArray(),
              Receiver.readValue(wire, key, (int) length, requireNonNull(conflict.there())));
    }
    if (chosen == null) {
      tally.skip(key, Skip.UNRESOLVED);
      return;
    }
    byte[] hash = Protocol.hash(key, chosen);
    if (Arrays.equals(hash, conflict.here())) {
      toSend.add(conflict);
      return;
    }
    receiver.set(key, conflict.here(), chosen);
    if (!Arrays.equals(hash, conflict.there())) {
      blended.add(new Mismatch(key, hash, conflict.there()));
    }
  }

  /** Blended values are read back from the store, so that they need not be held. */
  private void send() {
    List<Mismatch> sent = new ArrayList<>(toSend);
    wire.writeNumber(Protocol.APPLY);
    toSend.forEach(mismatch -> Transfer.write(wire, mismatch, side.value(mismatch.key())));
    try (Snapshot snapshot = store.snapshot()) {
      RawTable now = new RawTable(snapshot, table);
      for (Mismatch mismatch : blended) {
        Content value = now.value(mismatch.key());
        if (value != null
            && Arrays.equals(
                Protocol.shorten(RecordHash.of(mismatch.key(), value)), mismatch.here())) {
          Transfer.write(wire, mismatch, value);
          sent.add(mismatch);
        } else if (!changedHere.contains(ByteBuffer.wrap(mismatch.key()))) {
          tally.skip(mismatch.key(), Skip.CHANGED_HERE);
        }
      }
    }
    wire.writeNumber(0);
    wire.flush();
    int skipped = wire.readInt(sent.size(), "a count");
    for (int i = 0; i < skipped; i++) {
      tally.skip(sent.get(wire.readInt(sent.size() - 1, "an index")).key(), Skip.CHANGED_THERE);
    }
    tally.changedThere += sent.size() - skipped;
    tally.roundTrip();
  }

  private void noteHere(byte[] key, boolean written) {
    if (written) {
      tally.changedHere++;
    } else {
      changedHere.add(ByteBuffer.wrap(key));
      tally.skip(key, Skip.CHANGED_HERE);
    }
  }
}
