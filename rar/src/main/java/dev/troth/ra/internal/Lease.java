package dev.troth.ra.internal;

import dev.troth.xa.internal.branch.Session;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import javax.transaction.xa.XAResource;

/** One turn of a connection outside its pool: a session, and the handles that share it. */
final class Lease {
  final StoreConnection connection;
  final Session session;
  private final Set<Handle> handles = ConcurrentHashMap.newKeySet();
  private volatile boolean ended;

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

  boolean hasEnded() {
    return ended;
  }

  void end() {
    ended = true;
    session.close();
    handles.forEach(Handle::release);
  }
}
