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
import java.util.ArrayList;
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
    source.refuseInside(target, "A restore", "the backup");
    LogChain.Result chain;
    LogTail tail;
    // All that can be refused is, before anything is written.
    try (DataFile file = DataFile.open(source, Disk.Access.READ)) {
      Recovery state = new Recovery(source, file, options, null);
      verifyBackup(state, source);
      chain = findLog(state, file.storeId(), target, options);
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

  private LogChain.Result findLog(Recovery state, UUID storeId, Path target, StoreOptions options) {
    List<Disk> disks = logs.stream().map(Restoration::logDirectory).toList();
    LogChain chain =
        new LogChain(storeId, state.lineage().timeline(), state.end(), lastPosition, disks);
    List<String> withoutLog = new ArrayList<>();
    for (Disk disk : disks) {
      Volume volume = new Volume(disk);
      volume.refuseInside(target, "A restore", "a directory that it reads log from");
      if (!chain.add(disk, checkpointIn(volume, state, storeId, options))) {
        withoutLog.add(volume.location());
      }
    }
    if (!withoutLog.isEmpty()) {
      String problem =
          "There is no log of this backup's store in " + String.join(" or ", withoutLog);
      if (withoutLog.size() == disks.size()
          && disks.stream().noneMatch(disk -> couldBeArchive(new Volume(disk), storeId))) {
        throw new InvalidArgumentException(
            problem + ". Check the path, or give no log to restore the backup as it is");
      }
      // A store may have been lost before it archived anything.
      System.getLogger("dev.troth").log(System.Logger.Level.WARNING, problem);
    }
    return chain.follow();
  }

  /** Returns whether a directory is empty, or has archived files of the store in any timeline. */
  private static boolean couldBeArchive(Volume volume, UUID storeId) {
    List<String> files = volume.list();
    return files.stream().allMatch(Contents::isHarmless)
        || files.stream().anyMatch(name -> name.contains(storeId.toString()));
  }

  private static Disk logDirectory(Path log) {
    if (!Directory.exists(log)) {
      throw new InvalidArgumentException(
          "There is no directory "
              + Text.escape(log.toAbsolutePath().toString())
              + " to read log from");
    }
    return Directory.at(log, false).disk();
  }

  private void verifyBackup(Recovery state, Volume source) {
    if (!state.lineage().isBackup()) {
      throw new InvalidArgumentException(
          source.location()
              + " is a store and not a backup. Give a directory that backup has written");
    }
    time = state.lineage().backupTime();
    if (lastPosition < state.end().position() || mayBeTooLate(time)) {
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
    if (!lastTime.equals(Instant.MAX) && !chain.complete()) {
      throw new InvalidArgumentException(
          "The log ends at position %s, of %s, and transactions up to %s may be missing. Give the store's own directory too, which has the newest log, or restore to position %1$s"
              .formatted(all.end(), Instant.ofEpochMilli(time), lastTime));
    }
    return tail;
  }

  /** A time in the files is cut to milliseconds, and stands for any moment until the next one. */
  private boolean mayBeTooLate(long millis) {
    return Instant.ofEpochMilli(millis).plusNanos(999_999).isAfter(lastTime);
  }

  private boolean isTooLate(ByteReader entry) {
    long logged = Ledger.timeOf(entry).orElse(time);
    if (mayBeTooLate(logged)) {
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
