package dev.troth.internal.txn;

import dev.troth.Outcome;
import dev.troth.internal.lock.HeldLock;
import java.util.List;

/** What the log says happened. Times are milliseconds since the epoch. */
sealed interface LogRecord {

  record Commit(long time, WriteSet writes) implements LogRecord {}

  @SuppressWarnings("ArrayRecordComponent") // Never compared or changed.
  record Prepare(long time, String id, byte[] attachment, WriteSet writes, List<HeldLock> locks)
      implements LogRecord {}

  /** The end of a prepared transaction, which is remembered if an operator forced it. */
  record Resolve(long time, String id, Outcome outcome, boolean forced) implements LogRecord {}

  /** The end of the memory of a forced outcome. */
  record Forget(String id) implements LogRecord {}
}
