package dev.troth.internal.store;

import dev.troth.StoreOptions;
import dev.troth.internal.io.Cleanup;
import dev.troth.internal.io.Volume;
import dev.troth.internal.log.LocalLog;
import dev.troth.internal.log.LogTail;
import dev.troth.internal.page.DataFile;
import dev.troth.internal.page.Pager;
import dev.troth.internal.table.Tables;
import dev.troth.internal.txn.Ledger;

/**
 * The state of a store as its files give it: the last checkpoint, and the log replayed over it.
 *
 * <p>After an unclean stop some of that may exist only in the operating system's cache, and whole
 * records may lie beyond a torn one. So a writer does not go on in the old log: {@link #startLog}
 * makes the recovered state durable as a checkpoint and begins a new segment.
 */
final class Recovery {
  final Ledger ledger = new Ledger();
  final Pager pager;
  final Tables tables;

  private final Volume volume;
  private final DataFile file;
  private final StoreOptions options;
  private final long end;

  Recovery(Volume volume, DataFile file, StoreOptions options) {
    this.volume = volume;
    this.file = file;
    this.options = options;
    pager = new Pager(file, options.cacheBytes(), options.readOnly(), ledger::restore);
    // The whole log is verified before any of it is applied, so that a refusal changes nothing.
    LogTail tail =
        LogTail.find(volume, file.storeId(), pager.checkpointPosition(), pager.wasClosed());
    if (!options.readOnly()) {
      volume.forceDirectory();
    }
    tables = new Tables(pager, volume.health());
    tail.replay(entry -> ledger.replay(entry, tables));
    end = tail.end();
  }

  LocalLog startLog() {
    file.reaffirmRoot();
    // A root that needs a log is written only while there is one that reaches its position.
    boolean unclean = !pager.wasClosed() || end != pager.checkpointPosition();
    if (unclean) {
      checkpoint();
    }
    LocalLog log = new LocalLog(volume, file.storeId(), end, options.checkpointBytes() / 4);
    try {
      if (!unclean) {
        checkpoint();
      }
      return log;
    } catch (RuntimeException | Error e) {
      Cleanup.after(e, log);
      throw e;
    }
  }

  private void checkpoint() {
    pager.beginCheckpoint().write(end, false, ledger.capture());
  }
}
