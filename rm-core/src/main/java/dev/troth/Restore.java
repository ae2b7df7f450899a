package dev.troth;

import dev.troth.internal.io.Require;
import dev.troth.internal.store.Restoration;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;

/**
 * Makes a store of a {@linkplain Store#backup backup}, rolled forward through whatever log it is
 * given. Immutable.
 *
 * <p>The store keeps its id, and begins a new timeline, so it may use the same archive. Unless the
 * log was followed to the end of the lost store's own directory, a transaction in doubt may have
 * been committed since: it then accepts a commit, but a rollback only {@linkplain
 * PreparedTransaction#force from an operator}.
 */
public final class Restore {
  private final Path backup;
  private final List<Path> logs;
  private final long position;
  private final Instant time;

  private Restore(Path backup, List<Path> logs, long position, Instant time) {
    this.backup = backup;
    this.logs = logs;
    this.position = position;
    this.time = time;
  }

  /** Describes a restore of a backup as it is. */
  public static Restore from(Path backup) {
    return new Restore(
        Require.present(backup, "The backup"), List.of(), Long.MAX_VALUE, Instant.MAX);
  }

  /**
   * Returns the same with one more directory of log: an {@linkplain
   * StoreOptions.Builder#archiveDirectory archive}, or that of the lost store, which has the
   * newest. A store may be archiving meanwhile.
   */
  public Restore withLog(Path directory) {
    return new Restore(
        backup,
        Stream.concat(logs.stream(), Stream.of(Require.present(directory, "The directory")))
            .toList(),
        position,
        time);
  }

  /** Returns the same, stopping after the last entry that ends at or before a position. */
  public Restore toPosition(long last) {
    return new Restore(backup, logs, Require.atLeast(0, last, "The position"), time);
  }

  /**
   * Returns the same, stopping before the first entry that may have been logged after a time. The
   * log has whole milliseconds, so that leaves out the millisecond in which the time lies.
   */
  public Restore toTime(Instant last) {
    return new Restore(backup, logs, position, Require.present(last, "The time"));
  }

  /** Like {@link #into(Path, StoreOptions)}, with the default options. */
  public RestoreReport into(Path directory) {
    return into(directory, StoreOptions.defaults());
  }

  /**
   * Makes the store in a directory that is missing or empty, and checks it. If this throws, there
   * is no store. Of the options, the cache and the plug-ins count.
   *
   * @throws StoreDamagedException if the backup or the log is damaged, the log has a gap, or two
   *     logs disagree
   * @throws InvalidArgumentException if the backup is later than the position or the time, the log
   *     may end before them, the directories hold only other files than this store's log, or the
   *     new directory lies within one that is read
   */
  public RestoreReport into(Path directory, StoreOptions options) {
    return new Restoration(backup, logs, position, time)
        .into(Require.present(directory, "The directory"), Require.present(options, "The options"));
  }
}
