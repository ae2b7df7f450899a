package dev.troth.ra.internal;

import dev.troth.InvalidStateException;
import dev.troth.Snapshot;
import dev.troth.Transaction;
import dev.troth.TrothException;
import dev.troth.Workspace;
import dev.troth.ra.TrothConnection;
import dev.troth.xa.internal.Checks;
import dev.troth.xa.internal.ForwardingWorkspace;
import jakarta.resource.ResourceException;
import jakarta.resource.spi.LazyEnlistableConnectionManager;
import jakarta.transaction.Status;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What an application holds of a pooled connection. */
public final class Handle extends ForwardingWorkspace implements TrothConnection {
  private final Set<Snapshot> snapshots = ConcurrentHashMap.newKeySet();
  private final AtomicBoolean closed = new AtomicBoolean();
  private volatile Lease lease;
  private volatile @Nullable LazyEnlistableConnectionManager enlister;

  Handle(Lease lease) {
    this.lease = lease;
    lease.add(this);
  }

  @Override
  protected Workspace current() {
    Transaction attempt = lease.attempt;
    return attempt != null ? attempt : enlisted().session;
  }

  @Override
  protected void ensureOpen() {
    if (closed.get()) {
      throw new InvalidStateException("The connection is closed; get a new one from the factory");
    }
    if (lease.hasEnded()) {
      throw new InvalidStateException(
          "The server has taken the connection back, because its transaction ended or timed out or its store failed; get a new one from the factory");
    }
  }

  @Override
  public Snapshot snapshot() {
    ensureOpen();
    Snapshot snapshot = new OwnedSnapshot(unbroken().store().snapshot(), snapshots::remove);
    snapshots.add(snapshot);
    if (closed.get() || lease.hasEnded()) {
      release(); // The closer may have missed it.
    }
    return snapshot;
  }

  @Override
  public void run(Consumer<? super Workspace> work) {
    Checks.present(work, "The work");
    call(
        workspace -> {
          work.accept(workspace);
          return workspace;
        });
  }

  @Override
  public <T extends @Nullable Object> T call(Function<? super Workspace, ? extends T> work) {
    Checks.present(work, "The work");
    ensureOpen();
    Lease now = enlisted();
    if (now.session.isInBranch() || now.connection.host().hasTransaction()) {
      throw new InvalidStateException(
          "A local transaction cannot run inside the server's. Use the connection's own tables, or begin() for a nested transaction");
    }
    if (!now.beginCall(this)) {
      throw new InvalidStateException("A local transaction is already running on this connection");
    }
    StoreConnection connection = now.connection;
    connection.events().localStarted(this);
    boolean committed = false;
    try {
      T result =
          connection
              .store()
              .call(
                  transaction -> {
                    now.attempt = transaction;
                    ensureOpen(); // From here on, whoever ends this handle rolls it back.
                    return work.apply(this);
                  });
      committed = true;
      return result;
    } finally {
      now.endCall();
      if (!now.hasEnded()) { // Otherwise the event would be taken for the next user's.
        connection.events().localEnded(this, committed);
      }
      connection.reportIfBroken();
    }
  }

  /**
   * WildFly looks for this method, and without it makes a new connection for each recovery scan.
   */
  public boolean isValid(int timeoutSeconds) {
    return !closed.get() && !lease.hasEnded() && lease.connection.isValid();
  }

  @Override
  public void close() {
    if (closed.getAndSet(true)) {
      return;
    }
    Lease last = lease;
    last.remove(this);
    release();
    if (!last.hasEnded()) {
      last.connection.reportIfBroken();
    }
    if (!last.hasEnded()) { // The pool may have answered that report by destroying the connection.
      last.connection.events().closed(this);
    }
  }

  /**
   * Enlists at once, as other servers do. WildFly shares a connection within a transaction only
   * once it is enlisted, and two connections cannot share a local transaction.
   */
  void enlistThrough(LazyEnlistableConnectionManager manager) {
    enlister = manager;
    enlistIfNeeded();
  }

  /**
   * Returns false if the handle is closed or cleaned up, belongs to another store, or would leave
   * behind a local transaction that it is running.
   */
  boolean moveTo(Lease next) {
    if (closed.get()
        || lease.hasEnded()
        || (next != lease && lease.isCaller(this))
        || !lease.connection.store().id().equals(next.connection.store().id())) {
      return false;
    }
    lease.remove(this);
    next.add(this);
    lease = next;
    return true;
  }

  /** Frees the locks and pages that the user's cursors, snapshots and local transaction hold. */
  void release() {
    closeReaders();
    snapshots.forEach(Snapshot::close);
    Lease now = lease;
    Transaction attempt = now.attempt;
    if (attempt != null && now.isCaller(this)) {
      attempt.close();
    }
  }

  /** Lets a server that enlists lazily join the connection to the caller's transaction. */
  private void enlistIfNeeded() {
    Lease now = lease;
    LazyEnlistableConnectionManager manager = enlister;
    if (manager == null || now.session.isInBranch() || now.isInCall()) {
      return;
    }
    try {
      manager.lazyEnlist(now.connection);
    } catch (ResourceException e) {
      // With enlistment=false, WildFly offers this call but always refuses it.
      if (now.connection.host().hasTransaction()) {
        throw new InvalidStateException(
            "The server cannot enlist the connection; the transaction may have timed out, be marked for rollback, or have begun after the connection was taken: "
                + e.getMessage(),
            e);
      }
    }
  }

  private Lease enlisted() {
    unbroken();
    enlistIfNeeded();
    ensureOpen();
    Lease joined = lease;
    if (!joined.session.isInBranch()
        && (joined.failed || isRolledBack(joined.connection.host().transactionStatus()))) {
      throw new InvalidStateException(
          "The connection's transaction has timed out or was rolled back; end it and begin another");
    }
    return joined;
  }

  /** Returns the connection, or tells the pool and throws if its store has failed or was closed. */
  StoreConnection unbroken() {
    StoreConnection connection = lease.connection;
    TrothException broken = connection.reportIfBroken();
    if (broken != null) {
      throw broken;
    }
    return connection;
  }

  private static boolean isRolledBack(int status) {
    return status == Status.STATUS_ROLLING_BACK || status == Status.STATUS_ROLLEDBACK;
  }
}
