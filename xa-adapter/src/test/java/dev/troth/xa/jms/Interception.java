package dev.troth.xa.jms;

import jakarta.jms.XAConnectionFactory;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Runs a test's action once, just before a call on anything that a factory hands out. */
final class Interception {
  private static final Set<String> WRAPPED =
      Set.of("XAConnection", "XASession", "XAResource", "MessageConsumer", "MessageProducer");

  private final Map<String, Action> actions = new ConcurrentHashMap<>();

  interface Action {
    void run() throws Exception;
  }

  /** Takes a call such as {@code XAResource.commit}. */
  void before(String call, Action action) {
    actions.put(call, action);
  }

  boolean hasRunAll() {
    return actions.isEmpty();
  }

  XAConnectionFactory around(XAConnectionFactory factory) {
    return (XAConnectionFactory) wrap(XAConnectionFactory.class, factory);
  }

  private Object wrap(Class<?> type, Object real) {
    return Proxy.newProxyInstance(
        getClass().getClassLoader(),
        new Class<?>[] {type},
        (proxy, method, arguments) -> {
          Action action = actions.remove(type.getSimpleName() + "." + method.getName());
          if (action != null) {
            action.run();
          }
          try {
            Object result = method.invoke(real, arguments);
            Class<?> returned = method.getReturnType();
            return WRAPPED.contains(returned.getSimpleName()) ? wrap(returned, result) : result;
          } catch (InvocationTargetException e) {
            throw e.getCause();
          }
        });
  }
}
