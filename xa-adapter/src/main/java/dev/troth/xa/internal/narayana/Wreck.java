package dev.troth.xa.internal.narayana;

import com.arjuna.ats.arjuna.AtomicAction;
import com.arjuna.ats.arjuna.coordinator.ActionManager;
import com.arjuna.ats.arjuna.coordinator.TransactionReaper;
import com.arjuna.ats.internal.arjuna.thread.ThreadActionData;
import com.arjuna.ats.internal.jta.transaction.arjunacore.TransactionImple;
import jakarta.transaction.Status;
import javax.transaction.xa.XAException;
import javax.transaction.xa.XAResource;
import javax.transaction.xa.Xid;

/**
 * A transaction whose completion an unchecked exception has cut short. Narayana would count it as
 * in flight for ever, so that neither recovery nor a timeout freed its locks.
 */
final class Wreck {
  private static final System.Logger LOGGER = System.getLogger("dev.troth.xa");

  private Wreck() {}

  /** Rolls it back if no decision can have been logged, and leaves the rest to recovery. */
  static void clear(TransactionImple transaction, int status) {
    if (!(ActionManager.manager().get(transaction.get_uid()) instanceof AtomicAction action)) {
      return;
    }
    TransactionReaper.transactionReaper().remove(action);
    ThreadActionData.purgeAction(action);
    if (status == Status.STATUS_PREPARING || status == Status.STATUS_ROLLING_BACK) {
      transaction.getResources().forEach((resource, branch) -> rollBack(resource, branch.xid()));
    }
    ActionManager.manager().remove(action.get_uid());
  }

  private static void rollBack(XAResource resource, Xid xid) {
    try {
      try {
        resource.end(xid, XAResource.TMFAIL);
      } finally {
        resource.rollback(xid);
      }
    } catch (XAException | RuntimeException | Error e) {
      LOGGER.log(
          System.Logger.Level.DEBUG, "A branch had ended already, or is left to recovery", e);
    }
  }
}
