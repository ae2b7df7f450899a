package dev.troth.xa;

import dev.troth.InvalidStateException;
import dev.troth.Workspace;
import javax.transaction.xa.XAResource;

/**
 * Work on a store inside whichever branch the session's resource is associated with. Its tables
 * look the branch up on each call, so they may be kept from one transaction to the next.
 * Thread-safe.
 *
 * <p>Nothing commits by itself. With no branch, a write, {@link #begin} or {@link #savepoint}
 * throws {@link InvalidStateException}, and each read or cursor is a short transaction of its own,
 * which waits for keys in doubt instead of showing their old values.
 */
public interface XaSession extends Workspace, AutoCloseable {

  /** Returns the resource through which a coordinator drives this session. */
  XAResource xaResource();

  /**
   * Ends the use of this session's tables and cursors. Its branches live on, and its resource can
   * still end and complete them. Closing twice does nothing.
   */
  @Override
  void close();
}
