package dev.troth.internal.store;

import dev.troth.InvalidArgumentException;
import dev.troth.NotAStoreException;
import dev.troth.RestoreReport;
import dev.troth.StorageException;
import dev.troth.StoreDamagedException;
import dev.troth.StoreOptions;
import dev.troth.internal.io.ByteReader;
import dev.troth.internal.io.Cleanup;
import dev.troth.internal.io.Directory;
import dev.troth.internal.io.Disk;
import dev.troth.internal.io.Text;
import dev.troth.internal.io.Volume;
import dev.troth.internal.log.LogChain;
import dev.troth.internal.log.LogTail;
import dev.troth.internal.page.DataFile;
import dev.troth.internal.txn.Ledger;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * One restore. The copied data file stays a backup until its last checkpoint, so a crash leaves no
 * store.
 */
public final class Restoration {
  private final Path backup;
  private final List<Path> logs;
  private final long lastPosition;
  private final Instant lastTime;
  private long time;

  private record Report(long position, Instant time, boolean isComplete, long inDoubt)
      implements RestoreReport {}

  public Restoration(Path backup, List<Path> logs, long lastPosition, Instant lastTime) {
    this.backup = backup;
    this.logs = logs;
    this.lastPosition = lastPosition;
    this.lastTime = lastTime;
  }

  public RestoreReport into(Path target, StoreOptions given) {
    StoreOptions options = given.toBuilder().readOnly(false).build();
    Volume source = new Volume(Directory.at(backup, false).disk());
    Contents.requireStore(source);
    LogChain.Result chain;
    LogTail tail;
    // All that can be refused is, before anything is written.
    try (DataFile file = DataFile.open(source, Disk.Access.READ)) {
      Recovery state = new Recovery(source, file, options, null);
      verifyBackup(state, source);
      LogChain found =
          new LogChain(file.storeId(), state.lineage().timeline(), state.end(), lastPosition);
      for (Path log : logs) {
        if (!Directory.exists(log)) {
          throw new InvalidArgumentException(
              "There is no directory "
                  + Text.escape(log.toAbsolutePath().toString())
                  + " to read log from");
        }
        Disk disk = Directory.at(log, false).disk();
        found.add(disk, checkpointIn(new Volume(disk), state, file.storeId(), options));
      }
      chain = found.follow();
      tail = choose(chain);
      state.verifyRegistered(tail);
    }
    Disk disk = Directory.created(target).disk();
    Volume volume = new Volume(disk, "The restore");
    Contents.requireEmpty(volume);
    boolean complete = chain.complete() && tail.end() == chain.tail().end();
    int inDoubt;
    try {
      volume.copy(source, DataFile.NAME);
      inDoubt = rollForward(volume, options, tail, complete);
    } catch (RuntimeException | Error e) {
      Cleanup.after(
          e,
          () ->
              volume.list().stream()
                  .filter(name -> name.startsWith(DataFile.NAME))
                  .forEach(volume::discard));
      throw e;
    }
    Backup.verify(disk, options);
    return new Report(tail.end(), Instant.ofEpochMilli(time), complete, inDoubt);
  }

  private void verifyBackup(Recovery state, Volume source) {
    if (!state.lineage().isBackup()) {
      throw new InvalidArgumentException(
          source.location()
              + " is a store and not a backup. Give a directory that backup has written");
    }
    time = state.lineage().backupTime();
    if (lastPosition < state.end().position() || lastTime.isBefore(Instant.ofEpochMilli(time))) {
      throw new InvalidArgumentException(
          "The backup was taken at position "
              + state.end().position()
              + ", at "
              + Instant.ofEpochMilli(time)
              + ", and cannot be rolled back. Use an earlier one");
    }
  }

  /** A data file that can still be read says how far its log went. */
  private static LogChain.@Nullable Checkpoint checkpointIn(
      Volume volume, Recovery backedUp, UUID storeId, StoreOptions options) {
    if (!volume.list().contains(DataFile.NAME)) {
      return null;
    }
    try (DataFile file = DataFile.open(volume, Disk.Access.READ)) {
      Recovery lost = new Recovery(volume, file, options, null);
      if (!file.storeId().equals(storeId)
          || lost.lineage().timeline() != backedUp.lineage().timeline()) {
        throw new InvalidArgumentException(
            volume.location()
                + " holds another store, or one that was restored since, so its log does not follow this backup");
      }
      return new LogChain.Checkpoint(
          lost.end(), lost.pager.wasClosed() && !lost.lineage().isBackup());
    } catch (StoreDamagedException | NotAStoreException | StorageException e) {
      return null; // That is why it is being restored.
    }
  }

  private LogTail choose(LogChain.Result chain) {
    LogTail all = chain.tail();
    LogTail tail = all.before(this::isTooLate);
    if (tail.end() < all.end() || lastPosition <= all.reach()) {
      return tail;
    }
    String gap = chain.gap();
    if (gap != null) {
      throw new StoreDamagedException(gap);
    }
    if (lastPosition != Long.MAX_VALUE) {
      throw new InvalidArgumentException(
          "The log ends at position "
              + all.end()
              + ", before "
              + lastPosition
              + ". Give the directory that has the rest");
    }
    return tail;
  }

  private boolean isTooLate(ByteReader entry) {
    long logged = Ledger.timeOf(entry).orElse(time);
    if (Instant.ofEpochMilli(logged).isAfter(lastTime)) {
      return true;
    }
    time = logged;
    return false;
  }

  /** Returns the number of transactions in doubt. */
  private static int rollForward(
      Volume volume, StoreOptions options, LogTail tail, boolean complete) {
    try (DataFile file = DataFile.open(volume, Disk.Access.WRITE)) {
      Recovery state = new Recovery(volume, file, options, null);
      state.replay(tail);
      if (!complete) {
        state.ledger.markRestored();
      }
      state
          .pager
          .beginCheckpoint()
          .write(tail.end(), true, Lineage.newTimeline().with(state.ledger));
      return state.ledger.countInDoubt();
    }
  }
}
