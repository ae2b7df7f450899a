package dev.troth.internal.txn;

import dev.troth.DeadlockException;
import dev.troth.InvalidStateException;
import dev.troth.Transaction;
import dev.troth.TransactionTimeoutException;
import dev.troth.TrothException;

/** What a transaction that is no longer active says to a call. */
final class Refusals {
  private Refusals() {}

  /** {@code reason} says why it was a deadlock's victim or timed out. */
  static TrothException of(Transaction.State state, String reason) {
    return switch (state) {
      case DEADLOCK_VICTIM -> new DeadlockException(reason);
      case TIMED_OUT -> new TransactionTimeoutException(reason);
      case COMMITTED -> new InvalidStateException("The transaction has committed; begin a new one");
      case ROLLED_BACK ->
          new InvalidStateException("The transaction was rolled back; begin a new one");
      case PREPARED ->
          new InvalidStateException(
              "The transaction is prepared, and can only be committed or rolled back");
      case UNKNOWN ->
          new InvalidStateException(
              "The store failed during the transaction's commit; open it again to learn the outcome");
      case ACTIVE, COMPLETING ->
          new InvalidStateException("Another thread is completing the transaction");
    };
  }
}
