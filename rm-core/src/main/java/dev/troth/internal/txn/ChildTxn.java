package dev.troth.internal.txn;

import dev.troth.Durability;
import dev.troth.InvalidStateException;
import dev.troth.PreparedTransaction;
import dev.troth.internal.io.Require;
import dev.troth.internal.lock.Owner;
import org.jspecify.annotations.Nullable;

/** A nested transaction. It changes its state only under the family's mutex. */
final class ChildTxn extends Txn {
  private final Txn parent;
  private final TopLevelTxn root;
  private @Nullable ChildTxn olderSibling;
  private @Nullable ChildTxn youngerSibling;

  /** Needs the family's mutex. */
  ChildTxn(Txn parent) {
    super(parent.client, parent.family, new Owner(parent.owner()));
    this.parent = parent;
    this.root = parent.root();
    olderSibling = parent.lastChild;
    if (olderSibling != null) {
      olderSibling.youngerSibling = this;
    }
    parent.lastChild = this;
  }

  @Override
  TopLevelTxn root() {
    return root;
  }

  @Override
  Txn parent() {
    return parent;
  }

  @Override
  public State state() {
    State own = state;
    State top = root.state;
    return own == State.ACTIVE && isRolledBack(top) ? top : own;
  }

  @Override
  public void commit(Durability durability) {
    Require.present(durability, "The durability");
    commit();
  }

  @Override
  public void commit() {
    try {
      runWhileUsable(
          () -> {
            requireNoOutputs();
            change(
                () -> {
                  parent.writes().absorb(writes());
                  engine().locks.passToParent(owner());
                  state = State.COMMITTED;
                  leave();
                });
          });
    } catch (Error e) {
      // The parent must not commit a child whose caller takes it for failed.
      if (state == State.COMMITTED) {
        family.doomed = true;
      }
      throw e;
    }
  }

  @Override
  public PreparedTransaction prepare(String id, byte[] attachment) {
    PreparedSet.checkArguments(id, attachment);
    ensureUsable();
    throw new InvalidStateException(
        "A child cannot be prepared; commit it, and prepare the top-level transaction");
  }

  @Override
  public void rollback() {
    rollBackUnprepared();
  }

  @Override
  public void close() {
    if (state == State.ACTIVE) {
      abort(State.ROLLED_BACK, "");
    }
  }

  @Override
  void abort(State outcome, String why) {
    family.mutex.run(
        () -> {
          if (state() == State.ACTIVE) {
            change(
                () -> {
                  endDescendants(outcome, why);
                  parent.writes().keepGapsOf(writes(), engine().tables::version);
                  end(outcome, why);
                });
          }
        });
  }

  /** Rolls back one that has no live child, before its locks go. May be repeated. */
  void end(State outcome, String why) {
    if (state == State.ACTIVE) {
      reason = why;
      state = outcome;
    }
    engine().locks.release(owner());
    leave();
  }

  private void leave() {
    discardWork();
    if (olderSibling != null) {
      olderSibling.youngerSibling = youngerSibling;
    }
    if (youngerSibling == null) {
      parent.lastChild = olderSibling;
    } else {
      youngerSibling.olderSibling = olderSibling;
    }
    olderSibling = null;
    youngerSibling = null;
  }
}
