package dev.troth.ra.internal;

import jakarta.resource.spi.BootstrapContext;
import jakarta.transaction.Status;
import jakarta.transaction.TransactionSynchronizationRegistry;
import javax.transaction.xa.XAException;
import org.jspecify.annotations.Nullable;

/** What connections need to know of the server around them. */
public final class Host {
  public static final Host NONE = new Host(null, false);

  private final @Nullable TransactionSynchronizationRegistry transactions;
  private final boolean glassFish;

  private Host(@Nullable TransactionSynchronizationRegistry transactions, boolean glassFish) {
    this.transactions = transactions;
    this.glassFish = glassFish;
  }

  public static Host of(BootstrapContext context) {
    return new Host(
        context.getTransactionSynchronizationRegistry(),
        context.getClass().getName().startsWith("com.sun.enterprise."));
  }

  /** Returns the JTA status of the calling thread. */
  int transactionStatus() {
    return transactions == null
        ? Status.STATUS_NO_TRANSACTION
        : transactions.getTransactionStatus();
  }

  /** Returns whether the calling thread has a transaction that has not committed. */
  boolean hasTransaction() {
    int status = transactionStatus();
    return status != Status.STATUS_NO_TRANSACTION && status != Status.STATUS_COMMITTED;
  }

  /**
   * Returns the code for a second-phase commit that must be repeated. After {@code XAER_RMFAIL}
   * Payara drops its decision, and its next recovery rolls the branch back.
   */
  int repeatCommitCode() {
    return glassFish ? XAException.XA_RETRY : XAException.XAER_RMFAIL;
  }
}
