package dev.troth.internal.store;

import dev.troth.InvalidStateException;
import dev.troth.Operation;
import dev.troth.StoreOptions;
import dev.troth.internal.io.Require;
import dev.troth.internal.io.Text;
import dev.troth.internal.table.Kinds;
import dev.troth.internal.table.Registry;
import dev.troth.internal.txn.Operations;
import dev.troth.spi.AccessMethod;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.UUID;

/** Finds a store's operations and kinds of table: those in its options, and then services. */
final class Plugins {
  private Plugins() {}

  static Operations operations(StoreOptions options) {
    Map<String, Operation<?, ?>> found = new HashMap<>();
    for (Object service : services(Operation.class)) {
      Operation<?, ?> operation = (Operation<?, ?>) service;
      addService(found, operation.name(), operation);
    }
    options.operations().forEach(operation -> found.put(operation.name(), operation));
    return new Operations(new Registry<>("operation", "operations", found));
  }

  static Registry<AccessMethod> kinds(StoreOptions options, UUID store) {
    Map<String, AccessMethod> found = new HashMap<>();
    Kinds.builtIn(store).forEach(kind -> found.put(kind.name(), kind));
    services(AccessMethod.class).forEach(kind -> addService(found, kind.name(), kind));
    options.accessMethods().forEach(kind -> found.put(kind.name(), kind));
    return new Registry<>("kind of table", "accessMethods", found);
  }

  private static <T> void addService(Map<String, T> found, String name, T service) {
    T other =
        found.putIfAbsent(
            Require.name(name, "The name of " + service.getClass().getName()), service);
    if (other != null && !other.getClass().getName().equals(service.getClass().getName())) {
      throw new InvalidStateException(
          "Both "
              + other.getClass().getName()
              + " and "
              + service.getClass().getName()
              + " have the name "
              + Text.quote(name)
              + "; rename or remove one");
    }
  }

  /** Looks through Troth's own class loader, and the opener's if that sees this Troth. */
  private static <T> List<T> services(Class<T> type) {
    List<T> services = new ArrayList<>();
    ClassLoader own = type.getClassLoader();
    ClassLoader context = Thread.currentThread().getContextClassLoader();
    try {
      ServiceLoader.load(type, own).forEach(services::add);
      if (context != null && !context.equals(own) && sees(context, type)) {
        ServiceLoader.load(type, context).forEach(services::add);
      }
    } catch (ServiceConfigurationError e) {
      throw new InvalidStateException("A service cannot be loaded: " + e.getMessage(), e);
    }
    return services;
  }

  private static boolean sees(ClassLoader loader, Class<?> type) {
    try {
      return Class.forName(type.getName(), false, loader) == type;
    } catch (ClassNotFoundException e) {
      return false;
    }
  }
}
