package dev.troth.internal.store;

import dev.troth.Store;
import dev.troth.StoreMXBean;
import dev.troth.TrothException;
import dev.troth.internal.io.Text;
import java.lang.management.ManagementFactory;
import javax.management.AttributeNotFoundException;
import javax.management.JMException;
import javax.management.MBeanException;
import javax.management.ObjectName;
import javax.management.ReflectionException;
import javax.management.StandardMBean;
import org.jspecify.annotations.Nullable;

/** A store's place in the platform's MBean server. The store works without it. */
final class PublishedBean extends StandardMBean implements AutoCloseable {
  private final Store handle;
  private @Nullable ObjectName name;

  /** Takes over a handle. */
  PublishedBean(Store handle) {
    super(handle.management(), StoreMXBean.class, true);
    this.handle = handle;
  }

  void publish(String directory) {
    try {
      ObjectName wanted =
          new ObjectName(
              "dev.troth:type=Store,id="
                  + handle.id()
                  + ",directory="
                  + ObjectName.quote(directory));
      ManagementFactory.getPlatformMBeanServer().registerMBean(this, wanted);
      name = wanted;
    } catch (JMException | SecurityException e) {
      System.getLogger("dev.troth")
          .log(
              System.Logger.Level.WARNING,
              "The store in " + Text.escape(directory) + " has no MXBean",
              e);
    }
  }

  @Override
  public Object getAttribute(String attribute)
      throws AttributeNotFoundException, MBeanException, ReflectionException {
    try {
      return super.getAttribute(attribute);
    } catch (TrothException e) {
      throw plain(e);
    }
  }

  @Override
  public Object invoke(String operation, Object[] arguments, String[] signature)
      throws MBeanException, ReflectionException {
    try {
      return super.invoke(operation, arguments, signature);
    } catch (TrothException e) {
      throw plain(e);
    }
  }

  @Override
  public void close() {
    try (handle) {
      if (name != null) {
        ManagementFactory.getPlatformMBeanServer().unregisterMBean(name);
        name = null;
      }
    } catch (JMException e) {
      // Somebody else has removed it.
    }
  }

  /** A console in another JVM does not have Troth's classes. */
  private static IllegalStateException plain(TrothException failure) {
    return new IllegalStateException(
        failure.getClass().getSimpleName() + ": " + failure.getMessage());
  }
}
