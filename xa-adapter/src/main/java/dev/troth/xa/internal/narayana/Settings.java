package dev.troth.xa.internal.narayana;

import com.arjuna.ats.arjuna.common.CoreEnvironmentBeanException;
import com.arjuna.ats.arjuna.common.Uid;
import com.arjuna.ats.arjuna.common.arjPropertyManager;
import com.arjuna.ats.arjuna.coordinator.AbstractRecord;
import com.arjuna.ats.arjuna.coordinator.ActionManager;
import com.arjuna.ats.arjuna.coordinator.BasicAction;
import com.arjuna.ats.arjuna.coordinator.TxControl;
import com.arjuna.ats.arjuna.coordinator.TxStats;
import com.arjuna.ats.arjuna.logging.tsLogger;
import com.arjuna.ats.arjuna.objectstore.StoreManager;
import com.arjuna.ats.arjuna.state.InputBuffer;
import com.arjuna.ats.arjuna.state.OutputBuffer;
import com.arjuna.ats.arjuna.utils.ThreadUtil;
import com.arjuna.ats.internal.arjuna.abstractrecords.LastResourceRecord;
import com.arjuna.ats.internal.arjuna.thread.ThreadActionData;
import com.arjuna.ats.internal.arjuna.utils.UuidProcessId;
import com.arjuna.ats.internal.jta.resources.XAResourceErrorHandler;
import com.arjuna.ats.internal.jta.resources.arjunacore.XAResourceRecord;
import com.arjuna.ats.internal.jta.resources.arjunacore.XAResourceRecordWrappingPlugin;
import com.arjuna.ats.internal.jta.transaction.arjunacore.TransactionImple;
import com.arjuna.ats.internal.jta.utils.XAUtils;
import com.arjuna.ats.jta.common.jtaPropertyManager;
import com.arjuna.ats.jta.logging.jtaLogger;
import com.arjuna.ats.jta.xa.XATxConverter;
import com.arjuna.common.util.propertyservice.AbstractPropertiesFactory;
import com.arjuna.common.util.propertyservice.PropertiesFactory;
import dev.troth.InvalidStateException;
import dev.troth.xa.internal.Preload;
import jakarta.transaction.SystemException;
import java.io.InputStream;
import java.util.Properties;
import javax.transaction.xa.XAResource;
import org.jboss.tm.XAResourceWrapper;

/** Narayana's configuration. It copies most of it into static fields when its classes load. */
final class Settings {
  private static boolean installed;

  private static boolean applied;

  private Settings() {}

  static synchronized void apply(String node) {
    try {
      // Without all three, Narayana makes folders in the working directory.
      var unused =
          new StoreManager(DecisionLog.INSTANCE, DecisionLog.INSTANCE, DecisionLog.INSTANCE);
    } catch (IllegalStateException e) {
      throw new InvalidStateException(
          "Narayana is already in use in this class loader; enlist an XaStore with that transaction manager instead",
          e);
    }
    applied = true;
    if (!installed) {
      install();
      installed = true;
    }
    try {
      arjPropertyManager.getCoreEnvironmentBean().setNodeIdentifier(node);
    } catch (CoreEnvironmentBeanException e) {
      throw new InvalidStateException("Narayana refuses the node name " + node, e);
    }
    TxControl.setXANodeName(node);
  }

  /** Makes an action keep the log. Asked for it after the close, Narayana would make its own. */
  static synchronized void giveLogTo(BasicAction action) throws SystemException {
    if (!applied) {
      throw new SystemException("The coordinator is closed");
    }
    action.getStore();
  }

  /** Takes the log away from Narayana, unless that was someone else's. */
  static synchronized void withdraw() {
    if (applied) {
      applied = false;
      StoreManager.shutdown();
    }
  }

  private static void install() {
    PropertiesFactory.setDelegatePropertiesFactory(new NoProperties());
    // By default the process id and the status manager each take a socket.
    arjPropertyManager
        .getCoreEnvironmentBean()
        .setProcessImplementationClassName(UuidProcessId.class.getName());
    arjPropertyManager.getCoordinatorEnvironmentBean().setTransactionStatusManagerEnable(false);
    jtaPropertyManager.getJTAEnvironmentBean().setXAResourceRecordWrappingPlugin(new Naming());
    preload();
  }

  /**
   * Covers the classes with static state that a transaction or its recovery is the first to use.
   */
  private static void preload() {
    var unused = new Uid().stringForm(); // The first looks up the host's address.
    Preload.classes(
        AbstractRecord.class,
        ActionManager.class,
        BasicAction.class,
        InputBuffer.class,
        LastResourceRecord.class,
        OutputBuffer.class,
        ThreadActionData.class,
        ThreadUtil.class,
        TransactionImple.class,
        TxStats.class,
        XAResourceErrorHandler.class,
        XAResourceRecord.class,
        XATxConverter.class,
        XAUtils.class,
        jtaLogger.class,
        tsLogger.class);
    Preload.classes(Completion.class, EnlistedResource.class, Log.class, Progress.class);
  }

  /**
   * Narayana would read a jbossts-properties.xml from the working directory, the user's home, the
   * JDK or the class path, and then the system properties. Any of them may be another program's.
   */
  private static final class NoProperties extends AbstractPropertiesFactory {
    @Override
    public Properties getDefaultProperties() {
      return new Properties();
    }

    @Override
    protected Properties loadFromXML(Properties into, InputStream unused) {
      return into;
    }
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
