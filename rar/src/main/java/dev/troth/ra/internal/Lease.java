package dev.troth.ra.internal;

import dev.troth.Transaction;
import dev.troth.xa.internal.branch.Session;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import javax.transaction.xa.XAResource;
import org.jspecify.annotations.Nullable;

/** One turn of a connection outside its pool: a session, and the handles that share it. */
final class Lease {
  final StoreConnection connection;
  final Session session;
  private final Set<Handle> handles = ConcurrentHashMap.newKeySet();
  private volatile boolean ended;

  /** The handle whose {@link Handle#call} is running. */
  private final AtomicReference<@Nullable Handle> caller = new AtomicReference<>();

  /** The transaction of that call's present attempt, in which all the handles work. */
  volatile @Nullable Transaction attempt;

  /** Whether its last branch was ended as a failure, as a timeout does behind the user's back. */
  volatile boolean failed;

  Lease(StoreConnection connection, Session session) {
    this.connection = connection;
    this.session = session;
  }

  XAResource resource() {
    return session.xaResource();
  }

  void add(Handle handle) {
    handles.add(handle);
  }

  void remove(Handle handle) {
    handles.remove(handle);
  }

  /** Returns false if a call is running already: a connection has one transaction at a time. */
  boolean beginCall(Handle handle) {
    return caller.compareAndSet(null, handle);
  }

  void endCall() {
    attempt = null;
    caller.set(null);
  }

  boolean isInCall() {
    return caller.get() != null;
  }

  boolean isCaller(Handle handle) {
    return caller.get() == handle;
  }

  boolean hasEnded() {
    return ended;
  }

  void end() {
    ended = true;
    session.close();
    handles.forEach(Handle::release);
  }
}
