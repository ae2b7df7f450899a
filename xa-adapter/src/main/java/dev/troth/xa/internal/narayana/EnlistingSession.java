package dev.troth.xa.internal.narayana;

import dev.troth.InvalidStateException;
import dev.troth.Workspace;
import dev.troth.xa.XaSession;
import dev.troth.xa.XaStore;
import dev.troth.xa.internal.ForwardingWorkspace;
import javax.transaction.xa.XAResource;
import org.jspecify.annotations.Nullable;

/** A session that follows the calling thread's transaction, with one enlisted session for each. */
final class EnlistingSession extends ForwardingWorkspace implements XaSession {
  private final XaStore store;
  private final GuardedManager transactions;

  /** Never enlisted, so it reads without a branch and refuses to write. */
  private final XaSession outside;

  private volatile boolean closed;

  EnlistingSession(XaStore store, GuardedManager transactions) {
    this.store = store;
    this.transactions = transactions;
    this.outside = store.session();
  }

  /** Returns the resource that serves the thread's transaction, or a new one if it has none. */
  @Override
  public XAResource xaResource() {
    GuardedTransaction transaction = transaction();
    return (transaction == null ? store.session() : transaction.session(store)).xaResource();
  }

  @Override
  protected Workspace current() {
    GuardedTransaction transaction = transaction();
    return transaction == null ? outside : transaction.workspace(store);
  }

  /**
   * A thread that has ended its transaction may read again, as a callback after completion does.
   * One whose transaction was ended for it must hear of that.
   */
  private @Nullable GuardedTransaction transaction() {
    GuardedTransaction transaction = transactions.current();
    return transaction == null || transaction.completion().wasEndedHere() ? null : transaction;
  }

  @Override
  protected void ensureOpen() {
    if (closed) {
      throw new InvalidStateException("The session is closed; open a new one");
    }
  }

  @Override
  public void close() {
    closed = true;
    closeReaders();
  }
}
