package dev.troth.xa.internal.narayana;

import com.arjuna.ats.arjuna.common.CoreEnvironmentBeanException;
import com.arjuna.ats.arjuna.common.arjPropertyManager;
import com.arjuna.ats.arjuna.coordinator.TxControl;
import com.arjuna.ats.arjuna.objectstore.StoreManager;
import com.arjuna.ats.internal.arjuna.utils.UuidProcessId;
import com.arjuna.ats.internal.jta.resources.arjunacore.XAResourceRecord;
import com.arjuna.ats.internal.jta.resources.arjunacore.XAResourceRecordWrappingPlugin;
import com.arjuna.ats.jta.common.jtaPropertyManager;
import com.arjuna.common.util.propertyservice.AbstractPropertiesFactory;
import com.arjuna.common.util.propertyservice.PropertiesFactory;
import dev.troth.InvalidStateException;
import java.io.InputStream;
import java.util.Properties;
import javax.transaction.xa.XAResource;
import org.jboss.tm.XAResourceWrapper;

/** Narayana's configuration. It copies most of it into static fields when its classes load. */
final class Settings {
  /** Guarded by the right to run, which one coordinator has at a time. */
  private static boolean installed;

  private Settings() {}

  static void apply(String node) {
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
    PropertiesFactory.setDelegatePropertiesFactory(new NoProperties());
    // By default the process id and the status manager each take a socket.
    arjPropertyManager
        .getCoreEnvironmentBean()
        .setProcessImplementationClassName(UuidProcessId.class.getName());
    arjPropertyManager.getCoordinatorEnvironmentBean().setTransactionStatusManagerEnable(false);
    jtaPropertyManager.getJTAEnvironmentBean().setXAResourceRecordWrappingPlugin(new Naming());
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
