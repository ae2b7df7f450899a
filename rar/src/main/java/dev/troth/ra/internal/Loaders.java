package dev.troth.ra.internal;

import dev.troth.InvalidArgumentException;
import dev.troth.xa.internal.Checks;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Class loading, which in a server must not depend on the application whose thread it is. */
final class Loaders {
  private Loaders() {}

  /** Runs an action with the adapter's class loader as the thread's. */
  static <T> T withOwn(Supplier<T> action) {
    return with(Loaders.class.getClassLoader(), action);
  }

  static <T> T with(@Nullable ClassLoader loader, Supplier<T> action) {
    Thread thread = Thread.currentThread();
    ClassLoader before = thread.getContextClassLoader();
    thread.setContextClassLoader(loader);
    try {
      return action.get();
    } finally {
      thread.setContextClassLoader(before);
    }
  }

  /** Makes an instance of each class in a list that is separated by commas. */
  static <T> List<T> instances(String classNames, Class<T> type) {
    return Arrays.stream(classNames.split(",")).map(name -> instance(name.strip(), type)).toList();
  }

  private static <T> T instance(String name, Class<T> type) {
    try {
      return Class.forName(name, false, Loaders.class.getClassLoader())
          .asSubclass(type)
          .getConstructor()
          .newInstance();
    } catch (ReflectiveOperationException | ClassCastException | LinkageError e) {
      throw new InvalidArgumentException(
          "Expected "
              + Checks.quote(name)
              + " to be a public "
              + type.getName()
              + " with a public constructor that takes nothing, in a jar inside troth.rar: "
              + Checks.quote(e.toString()),
          e);
    }
  }
}
