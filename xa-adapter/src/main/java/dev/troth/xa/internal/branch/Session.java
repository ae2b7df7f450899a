package dev.troth.xa.internal.branch;

import dev.troth.InvalidStateException;
import dev.troth.Transaction;
import dev.troth.Workspace;
import dev.troth.xa.XaSession;
import dev.troth.xa.internal.ForwardingWorkspace;
import dev.troth.xa.internal.NoBranch;
import java.time.Duration;
import javax.transaction.xa.XAResource;
import org.jspecify.annotations.Nullable;

/** A session whose branch is chosen by XA calls on its resource. */
public final class Session extends ForwardingWorkspace implements XaSession {
  private final Association association = new Association();
  private final StoreResource resource;
  private final NoBranch noBranch;

  public Session(ResourceManager manager, int timeoutSeconds) {
    this.resource = new StoreResource(manager, association, timeoutSeconds);
    this.noBranch = new NoBranch(manager.store(), Duration.ofSeconds(timeoutSeconds));
  }

  @Override
  public XAResource xaResource() {
    return resource;
  }

  /** Returns whether a data call made now belongs to a branch, dead or alive. */
  public boolean isInBranch() {
    return association.transaction() != null;
  }

  /** Returns the transaction of the branch in which a data call made now belongs, or null. */
  public @Nullable Workspace branch() {
    return association.transaction();
  }

  @Override
  protected Workspace current() {
    Transaction transaction = association.transaction();
    return transaction == null ? noBranch : transaction;
  }

  @Override
  protected void ensureOpen() {
    if (association.isClosed()) {
      throw new InvalidStateException("The session is closed; open a new one");
    }
  }

  @Override
  public void close() {
    association.close();
    closeReaders();
  }
}
