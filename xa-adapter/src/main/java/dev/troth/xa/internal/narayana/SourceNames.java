package dev.troth.xa.internal.narayana;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import javax.transaction.xa.XAException;
import javax.transaction.xa.XAResource;
import org.jspecify.annotations.Nullable;

/**
 * Finds the registered name of a resource that was enlisted without one, as JMS pools do. With the
 * name in its decision, recovery can tell after a crash that the branch has finished. Thread-safe.
 */
final class SourceNames {
  /**
   * The resource of each source's last link. It is closed, so it is only ever passed to another's
   * {@code isSameRM}, and no transaction waits for a connection.
   */
  private final Map<String, XAResource> lastLinked = new ConcurrentHashMap<>();

  void linked(String name, XAResource resource) {
    lastLinked.put(name, resource);
  }

  /** Returns the one source that a resource takes for its own resource manager, or else null. */
  @Nullable String find(XAResource resource) {
    GuardedResource guarded = new GuardedResource(null, resource);
    String found = null;
    for (Map.Entry<String, XAResource> source : lastLinked.entrySet()) {
      if (isSame(guarded, source.getValue())) {
        if (found != null) {
          return null; // A wrong name would let the wrong scan end the decision.
        }
        found = source.getKey();
      }
    }
    return found;
  }

  private static boolean isSame(GuardedResource resource, XAResource other) {
    try {
      return resource.isSameRM(other);
    } catch (XAException e) {
      return false; // It cannot compare itself with a closed one, and so stays without a name.
    }
  }
}
