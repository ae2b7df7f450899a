package dev.troth.errors;

import static dev.troth.testing.Tables.ACCOUNTS;
import static dev.troth.testing.Tables.BLOBS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.Codec;
import dev.troth.Cursor;
import dev.troth.PreparedTransaction;
import dev.troth.RecordSpec;
import dev.troth.Snapshot;
import dev.troth.Store;
import dev.troth.StoreOptions;
import dev.troth.TableDefinition;
import dev.troth.TableSpec;
import dev.troth.Transaction;
import dev.troth.Workspace;
import dev.troth.internal.store.Engine;
import dev.troth.testing.EveryKind;
import dev.troth.testing.SimulatedDisk;
import dev.troth.testing.Tables;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.UUID;
import java.util.stream.IntStream;

/** A small store with a little of everything, on a simulated disk and with no threads. */
final class SmallStore {
  static final TableSpec<String, Long> HASH = TableSpec.hash("hash", Codec.STRING, Codec.LONG);
  static final RecordSpec<String> NOTES = TableSpec.records("notes", Codec.STRING);
  private static final StoreOptions OPTIONS =
      EveryKind.options().checkpointBytes(1 << 20).lockTimeout(Duration.ZERO).build();
  private static final SimulatedDisk CLOSED = populate();

  final SimulatedDisk disk;
  final Engine engine;
  final Store store;

  /** The transaction that a user's try-with-resources would close. */
  Transaction toClose;

  SmallStore() {
    this(CLOSED.survivor(new SplittableRandom(0)));
  }

  SmallStore(SimulatedDisk disk) {
    this.disk = disk;
    engine = Engine.open(disk, OPTIONS, () -> new UUID(1, 2));
    store = engine.newHandle(engine::close);
  }

  private static SimulatedDisk populate() {
    SmallStore first = new SmallStore(new SimulatedDisk());
    first.store.run(
        tx -> {
          tx.table(ACCOUNTS).put("a", 1L);
          tx.table(ACCOUNTS).put("gone", 1L);
          tx.table(HASH).put("h", 1L);
          IntStream.range(0, 6).forEach(key -> tx.table(BLOBS).put(key, Tables.noise(key, 3000)));
          tx.table(BLOBS).put(6, Tables.noise(6, 9000));
        });
    first.store.close();
    return first.disk;
  }

  /** Writes to several tables, so that a part of it would show. */
  static void write(Workspace tx) {
    tx.table(ACCOUNTS).put("b", 2L);
    tx.table(ACCOUNTS).remove("gone");
    tx.table(ACCOUNTS).apply("a", new EveryKind.Times(), 7);
    tx.table(HASH).add("h", 5);
    tx.table(NOTES).append("new table");
    tx.table(BLOBS).put(0, Tables.noise(7, 3900));
    tx.table(BLOBS).remove(6);
    tx.afterCommit("handler", new byte[1]);
  }

  /** Like {@link #write}, and so much that it spills and is applied beside a snapshot. */
  static void writeMuch(Workspace tx) {
    write(tx);
    tx.table(BLOBS).put(9, Tables.noise(9, 130_000));
  }

  /** Returns all that a user can see of the store. */
  List<String> contents() {
    List<String> lines = new ArrayList<>();
    try (Snapshot snapshot = store.snapshot()) {
      for (TableDefinition table : snapshot.tables()) {
        try (Cursor<byte[], byte[]> cursor = snapshot.table(TableSpec.raw(table)).scan()) {
          while (cursor.next()) {
            lines.add(
                table.name() + Arrays.toString(cursor.key()) + Arrays.hashCode(cursor.value()));
          }
        }
      }
    }
    store.prepared().forEach(prepared -> lines.add("in doubt: " + prepared.id()));
    store.forcedOutcomes().forEach(forced -> lines.add("forced: " + forced.outcome()));
    store.pendingActions().forEach(action -> lines.add("actions: " + action.waitingBehind()));
    return lines;
  }

  /** Fails unless the store is sound, and has no lock left once nothing is in doubt. */
  void verifyUsable() {
    assertThat(store.check().problems()).isEmpty();
    store.prepared().forEach(PreparedTransaction::commit);
    try (Transaction tx = store.begin()) {
      tx.tables().forEach(table -> tx.drop(table.name()));
      tx.drop(NOTES.name());
      tx.prepare("another", new byte[0]).commit();
    }
  }
}
