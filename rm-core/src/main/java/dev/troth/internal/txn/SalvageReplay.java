package dev.troth.internal.txn;

import static java.util.Objects.requireNonNull;

import dev.troth.Outcome;
import dev.troth.TableDefinition;
import dev.troth.internal.io.ByteReader;
import dev.troth.internal.table.Catalog;
import dev.troth.internal.table.TableLabel;
import dev.troth.internal.table.TableReader;
import dev.troth.internal.table.TableSalvage;
import dev.troth.internal.table.TableSnapshot;
import dev.troth.internal.table.Tables;
import dev.troth.internal.txn.writes.Change;
import dev.troth.internal.txn.writes.ChangeFormat;
import dev.troth.internal.txn.writes.Changes;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Fits the log and the transactions in doubt to a salvaged copy that has lost some records. A put
 * or a removal is right whatever was lost. A change that builds on a lost value would give a wrong
 * one, so it is left out and reported.
 */
public final class SalvageReplay {
  /** Bounds the heap. Past it, a change to a key that was lost and then removed is left out too. */
  private static final int MAX_REMOVED_BYTES = 1 << 20;

  private final TableSalvage salvage;
  private final Ledger ledger;
  private final Tables copy;
  private final Consumer<String> losses;

  /** The tables that the log has dropped, so that nothing lost belongs to them any more. */
  private final Set<String> dropped = new HashSet<>();

  /** By table, the lost keys that the log has removed, so that they are known to have no value. */
  private final Map<String, Set<ByteBuffer>> removed = new HashMap<>();

  private long removedBytes;

  /** From now on the ledger applies only what is safe. */
  public SalvageReplay(TableSalvage salvage, Ledger ledger, Tables copy, Consumer<String> losses) {
    this.salvage = salvage;
    this.ledger = ledger;
    this.copy = copy;
    this.losses = losses;
    ledger.filterChanges(
        (writer, sink) -> new Filter(sink, table -> writer.open(table).reader(), true));
  }

  /** Applies the next entry of the log. The rollback of a lost transaction needs nothing of it. */
  public void replay(ByteReader entry) {
    LogRecord record = RecordFormat.read(entry);
    if (!(record instanceof LogRecord.Resolve resolve)
        || resolve.outcome() == Outcome.COMMIT
        || ledger.inDoubt().stream().anyMatch(prepare -> prepare.id().equals(resolve.id()))) {
      ledger.replay(record, entry, copy);
    }
  }

  /** Leaves the same changes out of the transactions in doubt, whose commit cannot refuse them. */
  public void finish() {
    for (LogRecord.Prepare prepare : ledger.inDoubt()) {
      try (TableSnapshot before = copy.snapshot()) {
        Catalog catalog = before.catalog();
        boolean bulky = prepare.manifest().bulky();
        Changes all = bulky ? Parking.changes(catalog.system(), prepare.id()) : prepare.changes();
        Changes safe = sink -> all.sendTo(new Filter(sink, catalog::table, false));
        ledger.apply(prepare.with(bulky ? safe : ChangeFormat.retain(safe)), copy);
      }
    }
  }

  /** Passes on one transaction's changes. Those to one key follow each other. */
  private final class Filter implements Changes.Sink {
    private final Changes.Sink sink;
    private final Function<TableDefinition, @Nullable TableReader> readers;
    private final boolean commits;
    private final Set<String> droppedHere = new HashSet<>();
    private @Nullable TableDefinition table;
    private @Nullable TableReader reader;
    private byte @Nullable [] lastPassed;

    Filter(
        Changes.Sink sink,
        Function<TableDefinition, @Nullable TableReader> readers,
        boolean commits) {
      this.sink = sink;
      this.readers = readers;
      this.commits = commits;
    }

    @Override
    public void drop(String name) {
      (commits ? dropped : droppedHere).add(name);
      sink.drop(name);
    }

    @Override
    public void open(TableDefinition definition) {
      table = definition;
      reader = droppedHere.contains(definition.name()) ? null : readers.apply(definition);
      lastPassed = null;
      sink.open(definition);
    }

    @Override
    public void change(byte[] key, Change change) {
      TableDefinition definition = requireNonNull(table);
      String name = definition.name();
      boolean mayRemove = change instanceof Change.Remove || change instanceof Change.Call;
      if (!change.replacesValue() && isUnknown(name, key)) {
        if (change instanceof Change.Write write) {
          write.bytes().forEachChunk(0, Long.MAX_VALUE, chunk -> {}); // A sink must read it.
        }
        TableLabel label = TableLabel.of(definition);
        losses.accept(
            "A change to %s in %s is left out, since the value that it builds on is lost"
                .formatted(label.key(key), label));
        return;
      }
      if (commits && mayRemove && removedBytes < MAX_REMOVED_BYTES && wasLost(name, key)) {
        removed.computeIfAbsent(name, unused -> new HashSet<>()).add(ByteBuffer.wrap(key));
        removedBytes += key.length + 100;
      }
      lastPassed = key;
      sink.change(key, change);
    }

    @Override
    public void action(String handler, byte[] payload) {
      sink.action(handler, payload);
    }

    /** Every value in the copy is right, so only a key without one can be unknown. */
    private boolean isUnknown(String name, byte[] key) {
      return !Arrays.equals(key, lastPassed)
          && (reader == null || reader.length(key) < 0)
          && wasLost(name, key);
    }

    private boolean wasLost(String name, byte[] key) {
      return !dropped.contains(name)
          && !droppedHere.contains(name)
          && !removed.getOrDefault(name, Set.of()).contains(ByteBuffer.wrap(key))
          && salvage.isLost(name, key);
    }
  }
}
