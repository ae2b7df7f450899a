package dev.troth.xa.internal.narayana;

import com.arjuna.ats.arjuna.AtomicAction;
import com.arjuna.ats.arjuna.coordinator.ActionManager;
import com.arjuna.ats.arjuna.coordinator.ActionStatus;
import com.arjuna.ats.arjuna.coordinator.BasicAction;
import com.arjuna.ats.arjuna.state.OutputObjectState;
import com.arjuna.ats.internal.arjuna.thread.ThreadActionData;
import com.arjuna.ats.internal.jta.transaction.arjunacore.TransactionImple;
import jakarta.transaction.HeuristicMixedException;
import jakarta.transaction.HeuristicRollbackException;
import jakarta.transaction.RollbackException;
import jakarta.transaction.SystemException;
import org.jspecify.annotations.Nullable;

/**
 * Narayana's side of one transaction. It differs from Narayana's own in three ways: it asks before
 * it logs a decision, never starts the reaper's threads, and does not leave its thread by itself.
 */
final class OwnedAction extends AtomicAction {
  private final GuardedTransaction owner;
  private final Progress progress;
  private final Jta jta = new Jta(this);

  OwnedAction(GuardedTransaction owner, Progress progress) {
    this.owner = owner;
    this.progress = progress;
  }

  /** Returns the calling thread's transaction, whichever coordinator began it. */
  static @Nullable GuardedTransaction ofThisThread() {
    return BasicAction.Current() instanceof OwnedAction action ? action.owner : null;
  }

  TransactionImple jta() {
    return jta;
  }

  void beginOnThisThread() throws SystemException {
    Settings.giveLogTo(this);
    begin(NO_TIMEOUT);
    jta.register();
  }

  /** Takes no lock, since another thread may hold it during a call that never returns. */
  void leaveThisThread() {
    ThreadActionData.purgeAction(this, Thread.currentThread(), false);
  }

  void commitBranches()
      throws RollbackException,
          HeuristicMixedException,
          HeuristicRollbackException,
          SystemException {
    jta.commitWithCauses();
  }

  /** Does what Narayana does at the end of a completion, in case that was cut short. */
  void finish(int actionStatus) {
    ActionManager.manager().remove(get_uid());
    TransactionImple.removeTransaction(jta);
    afterCompletion(actionStatus, true);
  }

  /** Returns whether its decision was logged, and not removed. */
  boolean hasRecord() {
    return savedIntentionList;
  }

  /** Narayana calls this just before it logs a decision, and rolls back if it returns false. */
  @Override
  public boolean save_state(OutputObjectState state, int objectType) {
    return super.save_state(state, objectType)
        && (status() != ActionStatus.COMMITTING || progress.beginDeciding());
  }

  @Override
  public int commit(boolean reportHeuristics) {
    boolean proceed = status() == ActionStatus.ABORT_ONLY || beforeCompletion();
    int outcome = proceed && progress.mayCommit() ? End(reportHeuristics) : Abort();
    afterCompletion(outcome, reportHeuristics);
    return outcome;
  }

  @Override
  public int cancel() {
    int outcome = Abort(true);
    afterCompletion(outcome);
    return outcome;
  }

  /** Opens what Narayana keeps for subclasses. */
  private static final class Jta extends TransactionImple {
    Jta(OwnedAction action) {
      super(action);
    }

    void register() {
      putTransaction(this);
    }

    /** Unlike {@link #commit}, this tells who marked the transaction for rollback. */
    void commitWithCauses()
        throws RollbackException,
            HeuristicMixedException,
            HeuristicRollbackException,
            SystemException {
      if (!endSuspendedRMs()) {
        _theTransaction.preventCommit();
      }
      commitAndDisassociate();
    }
  }
}
