package dev.troth.internal.store;

import dev.troth.InvalidStateException;
import dev.troth.StoreOptions;
import dev.troth.internal.io.ByteReader;
import dev.troth.internal.io.ByteWriter;
import dev.troth.internal.io.Cleanup;
import dev.troth.internal.io.Directory;
import dev.troth.internal.io.Disk;
import dev.troth.internal.io.HeapShare;
import dev.troth.internal.io.Text;
import dev.troth.internal.io.Volume;
import dev.troth.internal.log.Archive;
import dev.troth.internal.log.LocalLog;
import dev.troth.internal.log.LogPlace;
import dev.troth.internal.log.LogPoint;
import dev.troth.internal.log.LogTail;
import dev.troth.internal.page.DataFile;
import dev.troth.internal.page.Pager;
import dev.troth.internal.page.ScratchPages;
import dev.troth.internal.table.Tables;
import dev.troth.internal.txn.Ledger;
import dev.troth.internal.txn.Operations;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The state of a store as its files give it: the last checkpoint, and a log replayed over it.
 *
 * <p>After an unclean stop some of that may exist only in the operating system's cache, and whole
 * records may lie beyond a torn one. So a writer does not go on in the old log: {@link #startLog}
 * makes the recovered state durable as a checkpoint and begins a new segment.
 */
final class Recovery {
  final Operations operations;
  final Ledger ledger;
  final Pager pager;
  final Tables tables;
  final Volume volume;

  private final DataFile file;
  private final StoreOptions options;

  // These three change only until the store is open.
  private Lineage lineage = Lineage.FIRST;
  private LogPoint end;
  private @Nullable Archive archive;

  /**
   * Reads the last checkpoint, and changes nothing. With {@code losses}, it does without a damaged
   * state.
   */
  Recovery(Volume volume, DataFile file, StoreOptions options, @Nullable Consumer<String> losses) {
    this.volume = volume;
    this.file = file;
    this.options = options;
    operations = Plugins.operations(options);
    ledger = new Ledger(operations);
    Consumer<ByteReader> restore =
        in -> {
          lineage = Lineage.read(in);
          ledger.restore(in);
        };
    long cacheBytes = HeapShare.ofCache(options.cacheBytes()).bytes();
    pager =
        losses == null
            ? new Pager(file, cacheBytes, restore)
            : Pager.salvaging(file, cacheBytes, restore, losses);
    tables = new Tables(pager, volume.health(), Plugins.kinds(options, file.storeId()));
    end = new LogPoint(pager.checkpointPosition(), lineage.salt());
  }

  /** Recovers a store from its own files. */
  static Recovery of(Volume volume, DataFile file, StoreOptions options) {
    Recovery state = new Recovery(volume, file, options, null);
    LogTail tail = state.admit();
    if (!options.readOnly()) {
      ScratchPages.sweep(volume);
      Contents.removeDraft(volume);
      volume.forceDirectory();
    }
    state.replay(tail);
    return state;
  }

  /**
   * Refuses what can be known before the replay, which may write pages, and returns the log to
   * replay. It changes no file of the store.
   */
  LogTail admit() {
    if (lineage.isBackup() && !options.readOnly()) {
      throw new InvalidStateException(
          volume.location()
              + " is a backup, or an unfinished restore, and can only be read. Restore it into another directory");
    }
    LogTail.refuseStrangers(volume, file.storeId(), lineage.timeline());
    LogTail tail = LogTail.find(volume, file.storeId(), end.position(), pager.wasClosed());
    tail.verifyFollows(end);
    verifyRegistered(tail);
    Optional<Path> path = options.archiveDirectory();
    if (path.isPresent() && !options.readOnly()) {
      // Release 1.0.0 allowed it, and a store that already archives there must still open.
      if (!path.get().toString().equals(lineage.archive())) {
        Contents.refuseArchiveInside(volume, path.get());
      }
      archive =
          new Archive(Directory.created(path.get()).disk(), file.storeId(), lineage.timeline());
      archive.admit(volume, tail.end(end));
    }
    return tail;
  }

  void verifyRegistered(LogTail tail) {
    tables.verifyKinds();
    ledger.verifyRegistered(tables);
    tail.replay(entry -> ledger.verifyRegistered(entry, tables));
  }

  void replay(LogTail tail) {
    tail.replay(entry -> ledger.replay(entry, tables));
    end = tail.end(end);
  }

  Lineage lineage() {
    return lineage;
  }

  /** Returns the point up to which the log was replayed. */
  LogPoint end() {
    return end;
  }

  /** Fixes the state for a checkpoint. */
  Consumer<ByteWriter> capture(LogPoint point) {
    return lineage.at(point).with(ledger);
  }

  /** Makes sure that no power cut takes back what a reader has replayed. */
  void forceLog() {
    LogTail.forceNewest(volume, Disk.Access.READ);
  }

  LocalLog startLog() {
    noteArchive();
    if (archive != null) {
      // The old log is copied after the checkpoint, and must not lose its end in between.
      LogTail.forceNewest(volume, Disk.Access.WRITE);
    }
    file.reaffirmRoot();
    // A root that needs a log is written only while there is one that reaches its position.
    boolean unclean = !pager.wasClosed() || end.position() != pager.checkpointPosition();
    if (unclean) {
      checkpoint();
    }
    LocalLog log =
        new LocalLog(
            new LogPlace(volume, file.storeId(), lineage.timeline(), archive),
            end,
            options.checkpointBytes() / 4);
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

  private void noteArchive() {
    String path = options.archiveDirectory().map(Path::toString).orElse("");
    if (archive == null && !lineage.archive().isEmpty()) {
      System.getLogger("dev.troth")
          .log(
              System.Logger.Level.WARNING,
              "The log of "
                  + volume.location()
                  + " is no longer archived to "
                  + Text.escape(lineage.archive())
                  + ". No earlier backup can be rolled forward past position "
                  + end.position());
    }
    lineage = new Lineage(lineage.timeline(), lineage.salt(), 0, path);
  }

  private void checkpoint() {
    pager.beginCheckpoint().write(end.position(), false, capture(end));
  }
}
