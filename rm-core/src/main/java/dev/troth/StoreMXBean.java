package dev.troth;

import java.util.List;

/**
 * A store as its operator sees it. Each open store has one in the platform's MBean server, named
 * {@code dev.troth:type=Store,id=…,directory=…}, and {@link Store#management} gives the same to
 * Java. Counts begin when the store is opened. Thread-safe.
 */
public interface StoreMXBean {

  /**
   * A table.
   *
   * @param records how many it has, or -1 if damage hides that
   */
  record TableStatus(String name, String kind, String keyCodec, String valueCodec, long records) {}

  /**
   * A top-level transaction that is neither prepared nor over.
   *
   * @param waitingFor the locks that it and its children wait for
   * @param blockedBy the transactions that hold those, or wait for them ahead of it
   */
  record ActiveStatus(
      String name, long ageMillis, List<LockStatus> waitingFor, List<String> blockedBy) {}

  /**
   * A prepared transaction.
   *
   * @param restored whether it came from a restore that may have stopped short of its outcome, so
   *     that only an operator can roll it back
   * @param locks the first hundred of its {@code lockCount} locks, without those of intent
   */
  record InDoubtStatus(
      String id, long ageMillis, boolean restored, long lockCount, List<LockStatus> locks) {}

  /**
   * A lock.
   *
   * @param keys what of the table it covers, in words, with keys as their codec shows them
   */
  record LockStatus(String table, String keys, String mode) {}

  /** An outcome that an operator forced, and that is not forgotten yet. */
  record ForcedStatus(String id, Outcome outcome, long ageMillis) {}

  /**
   * The actions that wait for one handler.
   *
   * @param lastFailure what the handler threw last on the oldest, or the empty string
   */
  record ActionStatus(
      String handler, long waiting, long oldestAgeMillis, long failures, String lastFailure) {}

  /** See {@link Store#id}. */
  String getId();

  /** Returns whether the store has stopped after a failure. Its lists then cannot be read. */
  boolean isFailed();

  /** Returns whether this is a backup, which can only be read and restored. */
  boolean isBackup();

  /**
   * Returns where the log was archived when the store was last open for writing, or the empty
   * string.
   */
  String getArchiveDirectory();

  /** Returns how many top-level transactions have committed, read-only and prepared ones too. */
  long getCommits();

  /** Returns how many top-level transactions were rolled back. */
  long getRollbacks();

  /** Returns how many deadlocks were broken. */
  long getDeadlocks();

  /** Returns how many requests for a lock were not granted at once. */
  long getLockWaits();

  /** Returns how often the log was forced for a commit, a prepare or a checkpoint. */
  long getForces();

  /** Returns how long those forces took on average. */
  long getMeanForceMicros();

  /** Returns how long the slowest of them took. */
  long getLongestForceMicros();

  /** Returns the size of the pages in the cache. */
  long getCacheBytes();

  /** Returns how many pages were read from the file because the cache lacked them. */
  long getCacheMisses();

  /** Returns the size of the data file. */
  long getDataFileBytes();

  /** Returns the size of the pages that the tables use. */
  long getUsedBytes();

  /** Returns the size of the log that is not trimmed yet. It grows while archiving fails. */
  long getLogBytes();

  /** Returns the position after the newest entry of the log, to which a {@link Restore} can go. */
  long getLogPosition();

  /** Returns how many snapshots are open. */
  long getSnapshots();

  /** Returns the age of the oldest open snapshot, or zero. */
  long getOldestSnapshotMillis();

  /** Returns the size of the replaced pages that are kept for snapshots. */
  long getSnapshotBytes();

  /** Lists the tables by name. */
  List<TableStatus> getTables();

  /** Lists the active transactions, oldest first. */
  List<ActiveStatus> getActiveTransactions();

  /** Lists the prepared transactions, oldest first. */
  List<InDoubtStatus> getInDoubt();

  /** See {@link Store#forcedOutcomes}. */
  List<ForcedStatus> getForcedOutcomes();

  /** See {@link Store#pendingActions}. */
  List<ActionStatus> getPendingActions();

  /**
   * See {@link PreparedTransaction#force}.
   *
   * @throws InvalidArgumentException if no transaction of this id is in doubt
   */
  void force(String id, Outcome outcome);

  /**
   * See {@link ForcedOutcome#forget}.
   *
   * @throws InvalidArgumentException if there is no forced outcome of this id
   */
  void forget(String id);

  /** See {@link Store#backup}. */
  long backup(String directory);

  /** See {@link Store#compact}. */
  CompactionReport compact();

  /** See {@link Store#check}. */
  CheckReport check();
}
