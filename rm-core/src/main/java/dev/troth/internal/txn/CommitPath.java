package dev.troth.internal.txn;

import dev.troth.Durability;
import dev.troth.InvalidStateException;
import dev.troth.internal.io.ByteWriter;
import dev.troth.internal.io.CallStack;
import dev.troth.internal.log.Log;
import dev.troth.internal.table.Tables;
import dev.troth.internal.txn.writes.Manifest;
import org.jspecify.annotations.Nullable;

/**
 * The one way in which anything becomes durable: into the log, and from there through the ledger.
 */
public final class CommitPath {
  private final @Nullable Log log;
  private final Runnable pace;
  private final Ledger ledger;
  private final Tables tables;

  /**
   * Makes the path of one engine.
   *
   * @param log null if the store is read-only
   * @param pace runs before each append, and may wait for a checkpoint
   */
  public CommitPath(@Nullable Log log, Runnable pace, Ledger ledger, Tables tables) {
    this.log = log;
    this.pace = pace;
    this.ledger = ledger;
    this.tables = tables;
  }

  Ledger ledger() {
    return ledger;
  }

  Tables tables() {
    return tables;
  }

  public static InvalidStateException readOnly() {
    return new InvalidStateException(
        "The store is open read-only; open it without readOnly to change it");
  }

  /** Returns the log, and refuses if the store is read-only. */
  Log requireWritable() {
    if (log == null) {
      throw readOnly();
    }
    return log;
  }

  /** Returns once all that was applied before is on disk. */
  void force() {
    requireWritable().pass(true, position -> {});
  }

  /**
   * Reads the engine's own pages that the apply of a commit or, with an id, a prepare will change.
   */
  void preread(Manifest manifest, @Nullable String id) {
    for (String table : manifest.highestIds().keySet()) {
      tables.read(catalog -> SystemKey.HIGHEST_ID.number(catalog.system(), table));
    }
    if (id != null && manifest.bulky()) {
      tables.read(catalog -> catalog.system().length(SystemKey.PARKED.of(id)));
    }
  }

  /** Stores and applies a record. It fails as {@link Log#append} does. */
  void append(LogRecord record, Durability durability) {
    Log writable = requireWritable();
    if (durability == Durability.FORCED) {
      CallStack.requireRoomForCommit(); // Running out in the log would stop the store.
    }
    pace.run();
    writable.append(
        new Log.Entry() {
          private LogRecord logged = record;

          @Override
          public boolean forced() {
            return durability == Durability.FORCED;
          }

          @Override
          public void writeTo(ByteWriter out) {
            // A restore to a time goes by this, and the wait for the log may have been long.
            logged = record.loggedAt(System.currentTimeMillis());
            RecordFormat.write(logged, out);
          }

          @Override
          public void apply(long position) {
            ledger.apply(logged, tables);
          }
        });
  }
}
