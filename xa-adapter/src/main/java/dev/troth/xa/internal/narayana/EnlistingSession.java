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
    XaSession session = enlisted();
    return (session == null ? store.session() : session).xaResource();
  }

  @Override
  protected Workspace current() {
    XaSession session = enlisted();
    return session == null ? outside : session;
  }

  private @Nullable XaSession enlisted() {
    GuardedTransaction transaction = transactions.unfinished();
    return transaction == null ? null : transaction.session(store);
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
