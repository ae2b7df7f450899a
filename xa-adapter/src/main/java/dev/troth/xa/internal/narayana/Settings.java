package dev.troth.xa.internal.narayana;

import com.arjuna.ats.arjuna.common.CoreEnvironmentBeanException;
import com.arjuna.ats.arjuna.common.arjPropertyManager;
import com.arjuna.ats.arjuna.common.recoveryPropertyManager;
import com.arjuna.ats.arjuna.coordinator.TxControl;
import com.arjuna.ats.arjuna.objectstore.StoreManager;
import com.arjuna.ats.internal.arjuna.utils.UuidProcessId;
import com.arjuna.ats.internal.jta.resources.arjunacore.XAResourceRecord;
import com.arjuna.ats.internal.jta.resources.arjunacore.XAResourceRecordWrappingPlugin;
import com.arjuna.ats.jta.common.jtaPropertyManager;
import dev.troth.InvalidStateException;
import java.util.List;
import javax.transaction.xa.XAResource;
import org.jboss.tm.XAResourceWrapper;

/** Narayana's configuration. It copies most of it into static fields when its classes load. */
final class Settings {
  /** Guarded by the right to run, which one coordinator has at a time. */
  private static boolean installed;

  private Settings() {}

  static void apply(Decisions decisions, int timeoutSeconds) {
    if (!installed) {
      install();
      installed = true;
    }
    String node = decisions.nodeName();
    try {
      arjPropertyManager.getCoreEnvironmentBean().setNodeIdentifier(node);
    } catch (CoreEnvironmentBeanException e) {
      throw new InvalidStateException("Narayana refuses the node name " + node, e);
    }
    jtaPropertyManager.getJTAEnvironmentBean().setXaRecoveryNodes(List.of(node));
    TxControl.setXANodeName(node);
    TxControl.setDefaultTimeout(timeoutSeconds);
    DecisionLog.INSTANCE.use(decisions);
  }

  private static void install() {
    try {
      // Without all three, Narayana makes folders in the working directory.
      var unused =
          new StoreManager(DecisionLog.INSTANCE, DecisionLog.INSTANCE, DecisionLog.INSTANCE);
    } catch (IllegalStateException e) {
      throw new InvalidStateException(
          "Narayana is already in use in this class loader; enlist an XaStore with that transaction manager instead",
          e);
    }
    // By default the process id and the status manager each take a socket.
    arjPropertyManager
        .getCoreEnvironmentBean()
        .setProcessImplementationClassName(UuidProcessId.class.getName());
    arjPropertyManager.getCoordinatorEnvironmentBean().setTransactionStatusManagerEnable(false);
    arjPropertyManager.getCoordinatorEnvironmentBean().setAsyncCommit(false);

    var recovery = recoveryPropertyManager.getRecoveryEnvironmentBean();
    recovery.setRecoveryListener(false);
    recovery.setRecoveryModuleClassNames(List.of());
    recovery.setExpiryScannerClassNames(List.of());

    var jta = jtaPropertyManager.getJTAEnvironmentBean();
    jta.setOrphanSafetyInterval(0); // See OrphanPatience.
    jta.setXaAssumeRecoveryComplete(false);
    jta.setXAResourceRecordWrappingPlugin(new Naming());
  }

  /** Logs each resource's name with the decision. */
  private static final class Naming implements XAResourceRecordWrappingPlugin {
    @Override
    public void transcribeWrapperData(XAResourceRecord record) {
      if (record.value() instanceof XAResourceWrapper wrapper) {
        record.setJndiName(wrapper.getJndiName());
      }
    }

    @Override
    public Integer getEISName(XAResource resource) {
      return 0;
    }

    @Override
    public String getEISName(Integer name) {
      return "unnamed";
    }
  }
}
