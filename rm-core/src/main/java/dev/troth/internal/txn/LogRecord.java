package dev.troth.internal.txn;

import dev.troth.Outcome;
import dev.troth.internal.lock.HeldLock;
import dev.troth.internal.txn.writes.Changes;
import dev.troth.internal.txn.writes.Manifest;
import java.util.List;

/** What the log says happened. Times are milliseconds since the epoch. */
sealed interface LogRecord {

  /** Returns it with the time of its logging, unless its caller is shown the time that it has. */
  default LogRecord loggedAt(long now) {
    if (this instanceof Commit commit) {
      return new Commit(now, commit.manifest, commit.changes);
    }
    return this instanceof Resolve resolve && !resolve.forced
        ? new Resolve(now, resolve.id, resolve.outcome, false)
        : this;
  }

  record Commit(long time, Manifest manifest, Changes changes) implements LogRecord {}

  /** One that is {@code restored} may have been committed in a log that is lost. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared or changed.
  record Prepare(
      long time,
      String id,
      byte[] attachment,
      boolean restored,
      List<HeldLock> locks,
      Manifest manifest,
      Changes changes)
      implements LogRecord {

    Prepare with(Changes others) {
      return new Prepare(time, id, attachment, restored, locks, manifest, others);
    }

    /** Returns it without its locks and changes, which may be many. */
    Prepare outline() {
      return new Prepare(time, id, attachment, restored, List.of(), manifest, Changes.NONE);
    }

    Prepare asRestored() {
      return new Prepare(time, id, attachment, true, locks, manifest, changes);
    }
  }

  /** The end of a prepared transaction, which is remembered if an operator forced it. */
  record Resolve(long time, String id, Outcome outcome, boolean forced) implements LogRecord {}

  /** The end of the memory of a forced outcome. */
  record Forget(String id) implements LogRecord {}

  /** The end of an after-commit action. */
  record Done(String handler, long action) implements LogRecord {}
}
