package dev.troth.internal.txn;

import static java.util.Objects.requireNonNull;

import dev.troth.InvalidArgumentException;
import dev.troth.Outcome;
import dev.troth.internal.io.ByteReader;
import dev.troth.internal.io.ByteWriter;
import dev.troth.internal.io.Text;
import dev.troth.internal.table.TableWriter;
import dev.troth.internal.table.Tables;
import dev.troth.internal.txn.writes.ChangeFormat;
import dev.troth.internal.txn.writes.Changes;
import dev.troth.internal.txn.writes.Manifest;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Gives log records their effect, and keeps what they have established beside the tables: the
 * transactions in doubt, and the forced outcomes that are not yet forgotten. Normal work and
 * recovery both go through {@link #apply}. Thread-safe.
 */
public final class Ledger {
  private final Operations operations;

  /** One that is bulky has its changes in {@link Parking}, and none here. */
  private final Map<String, LogRecord.Prepare> inDoubt = new LinkedHashMap<>();

  private final Map<String, Forced> forced = new LinkedHashMap<>();
  private volatile Runnable onActionsAdded = () -> {};
  private BiFunction<TableWriter, Changes.Sink, Changes.Sink> filter = (writer, sink) -> sink;

  /** A forced outcome, as the two records that bring it about. The prepare has no changes left. */
  record Forced(LogRecord.Prepare prepare, LogRecord.Resolve resolve) {}

  public Ledger(Operations operations) {
    this.operations = operations;
  }

  /** Refuses a store whose transactions in doubt need a plug-in that is not registered. */
  public void verifyRegistered(Tables tables) {
    inDoubt().forEach(prepare -> verifyRegistered(prepare.manifest(), tables));
  }

  /** Refuses an entry of the log that needs a plug-in that is not registered. */
  public void verifyRegistered(ByteReader entry, Tables tables) {
    LogRecord record = RecordFormat.read(entry);
    if (record instanceof LogRecord.Commit commit) {
      verifyRegistered(commit.manifest(), tables);
    } else if (record instanceof LogRecord.Prepare prepare) {
      verifyRegistered(prepare.manifest(), tables);
    }
    entry.skipRest();
  }

  /** Returns when an entry was logged, if it says so. */
  public static OptionalLong timeOf(ByteReader entry) {
    LogRecord record = RecordFormat.read(entry);
    if (record instanceof LogRecord.Commit commit) {
      return OptionalLong.of(commit.time());
    }
    if (record instanceof LogRecord.Prepare prepare) {
      return OptionalLong.of(prepare.time());
    }
    return record instanceof LogRecord.Resolve resolve
        ? OptionalLong.of(resolve.time())
        : OptionalLong.empty();
  }

  private void verifyRegistered(Manifest manifest, Tables tables) {
    manifest.operations().forEach(operations::find);
    manifest.kinds().forEach(tables.kinds()::get);
  }

  /** Applies the next entry of the log, at recovery. */
  public void replay(ByteReader entry, Tables tables) {
    replay(RecordFormat.read(entry), entry, tables);
  }

  void replay(LogRecord record, ByteReader entry, Tables tables) {
    requireFits(record, entry);
    if (record instanceof LogRecord.Prepare prepare && !prepare.manifest().bulky()) {
      record = prepare.with(ChangeFormat.retain(prepare.changes()));
    }
    try {
      apply(record, tables);
    } catch (InvalidArgumentException e) {
      throw entry.damaged("has a change that no transaction can make: " + e.getMessage());
    }
  }

  void apply(LogRecord record, Tables tables) {
    if (record instanceof LogRecord.Commit commit) {
      commit(
          tables,
          commit.manifest(),
          commit.time(),
          (writer, sink) -> commit.changes().sendTo(sink));
    } else if (record instanceof LogRecord.Prepare prepare) {
      prepare(prepare, tables);
    } else if (record instanceof LogRecord.Resolve resolve) {
      resolve(resolve, tables);
    } else if (record instanceof LogRecord.Done done) {
      tables.change(
          false, writer -> StoredActions.remove(writer.system(), done.handler(), done.action()));
    } else {
      forget(((LogRecord.Forget) record).id());
    }
  }

  private void commit(
      Tables tables, Manifest manifest, long time, BiConsumer<TableWriter, Changes.Sink> changes) {
    AtomicBoolean addedActions = new AtomicBoolean();
    tables.change(
        manifest.bulky(),
        writer -> {
          Applier applier = new Applier(writer, operations, time);
          changes.accept(writer, filter.apply(writer, applier));
          if (!manifest.highestIds().isEmpty()) {
            RecordIds.store(writer.system(), manifest.highestIds());
          }
          addedActions.setPlain(applier.addedActions());
        });
    if (addedActions.getPlain()) {
      onActionsAdded.run();
    }
  }

  private void prepare(LogRecord.Prepare prepare, Tables tables) {
    Manifest manifest = prepare.manifest();
    if (manifest.bulky() || !manifest.highestIds().isEmpty()) {
      tables.change(
          manifest.bulky(),
          writer -> {
            RecordIds.store(writer.system(), manifest.highestIds());
            if (manifest.bulky()) {
              Parking.park(writer.system(), prepare.id(), prepare.changes());
            }
          });
    }
    enter(manifest.bulky() ? prepare.with(Changes.NONE) : prepare);
  }

  private void resolve(LogRecord.Resolve resolve, Tables tables) {
    LogRecord.Prepare prepare = leave(resolve);
    Manifest manifest = prepare.manifest();
    boolean commits = resolve.outcome() == Outcome.COMMIT;
    if (manifest.bulky()) {
      commit(
          tables,
          manifest,
          resolve.time(),
          (writer, sink) -> {
            if (commits) {
              Parking.changes(writer.system().reader(), prepare.id()).sendTo(sink);
            }
            Parking.remove(writer.system(), prepare.id());
          });
    } else if (commits) {
      commit(tables, manifest, resolve.time(), (writer, sink) -> prepare.changes().sendTo(sink));
    }
  }

  private synchronized void enter(LogRecord.Prepare prepare) {
    inDoubt.put(prepare.id(), prepare);
  }

  private synchronized LogRecord.Prepare leave(LogRecord.Resolve resolve) {
    LogRecord.Prepare prepare = requireNonNull(inDoubt.remove(resolve.id()));
    if (resolve.forced()) {
      var husk =
          new LogRecord.Prepare(
              prepare.time(),
              prepare.id(),
              prepare.attachment(),
              false,
              List.of(),
              Manifest.PLAIN,
              Changes.NONE);
      forced.put(resolve.id(), new Forced(husk, resolve));
    }
    return prepare;
  }

  private synchronized void forget(String id) {
    forced.remove(id);
  }

  /** Fixes the present state for a checkpoint, as the fewest records that would rebuild it. */
  public synchronized Consumer<ByteWriter> capture() {
    List<LogRecord> records = new ArrayList<>(inDoubt.values());
    for (Forced outcome : forced.values()) {
      records.add(outcome.prepare);
      records.add(outcome.resolve);
    }
    return out -> {
      out.writeNumber(records.size());
      records.forEach(record -> RecordFormat.write(record, out));
    };
  }

  /** Reads what {@link #capture} wrote. The tables have had these records' effects already. */
  public void restore(ByteReader in) {
    for (long count = in.readNumber(); count > 0; count--) {
      LogRecord record = RecordFormat.read(in);
      requireFits(record, in);
      if (record instanceof LogRecord.Prepare prepare) {
        enter(prepare.with(ChangeFormat.retain(prepare.changes())));
      } else if (record instanceof LogRecord.Resolve resolve) {
        leave(resolve);
      } else {
        throw in.damaged("has a record that belongs in the log");
      }
    }
  }

  /** Notes that the log may have gone on to commit the transactions that are in doubt. */
  public synchronized void markRestored() {
    inDoubt.replaceAll((id, prepare) -> prepare.asRestored());
  }

  /** Gives up the bulky transactions whose changes these tables lack. */
  public void dropUnparked(Tables tables, Consumer<String> losses) {
    for (LogRecord.Prepare prepare : inDoubt()) {
      if (prepare.manifest().bulky()
          && tables.read(catalog -> catalog.system().length(SystemKey.PARKED.of(prepare.id())))
              < 0) {
        leave(new LogRecord.Resolve(0, prepare.id(), Outcome.ROLLBACK, false));
        losses.accept("The prepared transaction " + Text.quote(prepare.id()) + " is lost");
      }
    }
  }

  public synchronized int countInDoubt() {
    return inDoubt.size();
  }

  /** For a salvage, before its replay. */
  void filterChanges(BiFunction<TableWriter, Changes.Sink, Changes.Sink> filter) {
    this.filter = filter;
  }

  void onActionsAdded(Runnable listener) {
    onActionsAdded = listener;
  }

  synchronized List<LogRecord.Prepare> inDoubt() {
    return List.copyOf(inDoubt.values());
  }

  synchronized List<Forced> forced() {
    return List.copyOf(forced.values());
  }

  synchronized @Nullable Forced forced(String id) {
    return forced.get(id);
  }

  private void requireFits(LogRecord record, ByteReader in) {
    if (!fits(record)) {
      throw in.damaged("contradicts the prepared transactions before it");
    }
  }

  private synchronized boolean fits(LogRecord record) {
    if (record instanceof LogRecord.Prepare prepare) {
      return !inDoubt.containsKey(prepare.id()) && !forced.containsKey(prepare.id());
    }
    return !(record instanceof LogRecord.Resolve resolve) || inDoubt.containsKey(resolve.id());
  }
}
