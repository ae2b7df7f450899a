package dev.troth.internal.txn;

import static java.util.Objects.requireNonNull;

import dev.troth.Outcome;
import dev.troth.internal.io.ByteReader;
import dev.troth.internal.io.ByteWriter;
import dev.troth.internal.table.Tables;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What the log has established beside the tables: the transactions in doubt, and the forced
 * outcomes that are not yet forgotten. Normal work and recovery both go through {@link #apply}.
 * Thread-safe.
 */
public final class Ledger {
  private final Map<String, LogRecord.Prepare> inDoubt = new LinkedHashMap<>();
  private final Map<String, Forced> forced = new LinkedHashMap<>();

  /** A forced outcome, as the two records that bring it about. The prepare has no writes left. */
  record Forced(LogRecord.Prepare prepare, LogRecord.Resolve resolve) {}

  /** Applies the next entry of the log, at recovery. */
  public void replay(ByteReader entry, Tables tables) {
    apply(readFitting(entry), tables);
  }

  void apply(LogRecord record, Tables tables) {
    WriteSet writes = record instanceof LogRecord.Commit commit ? commit.writes() : note(record);
    if (writes != null && !writes.isEmpty()) {
      tables.change(writes.isBulky(), writes::applyTo);
    }
  }

  /** Enters a record other than a commit, and returns the writes that it commits, if any. */
  private synchronized @Nullable WriteSet note(LogRecord record) {
    if (record instanceof LogRecord.Prepare prepare) {
      inDoubt.put(prepare.id(), prepare);
    } else if (record instanceof LogRecord.Forget forget) {
      forced.remove(forget.id());
    } else if (record instanceof LogRecord.Resolve resolve) {
      LogRecord.Prepare prepare = requireNonNull(inDoubt.remove(resolve.id()));
      if (resolve.forced()) {
        var husk =
            new LogRecord.Prepare(
                prepare.time(), prepare.id(), prepare.attachment(), new WriteSet(), List.of());
        forced.put(resolve.id(), new Forced(husk, resolve));
      }
      return resolve.outcome() == Outcome.COMMIT ? prepare.writes() : null;
    }
    return null;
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

  /** Reads what {@link #capture} wrote. */
  public void restore(ByteReader in) {
    for (long count = in.readNumber(); count > 0; count--) {
      note(readFitting(in));
    }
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

  private LogRecord readFitting(ByteReader in) {
    LogRecord record = RecordFormat.read(in);
    if (!fits(record)) {
      throw in.damaged("contradicts the prepared transactions before it");
    }
    return record;
  }

  private synchronized boolean fits(LogRecord record) {
    if (record instanceof LogRecord.Prepare prepare) {
      return !inDoubt.containsKey(prepare.id()) && !forced.containsKey(prepare.id());
    }
    return !(record instanceof LogRecord.Resolve resolve) || inDoubt.containsKey(resolve.id());
  }
}
