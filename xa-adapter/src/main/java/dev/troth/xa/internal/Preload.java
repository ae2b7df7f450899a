package dev.troth.xa.internal;

/**
 * Initializes classes before they are needed. One whose initializer meets a full heap or stack can
 * never be used again, which would turn a passing shortage into a lasting failure.
 */
public final class Preload {
  private Preload() {}

  /** Initializes each class, and those nested in it. */
  public static void classes(Class<?>... hosts) {
    for (Class<?> host : hosts) {
      for (Class<?> member : host.getNestMembers()) {
        try {
          Class.forName(member.getName(), true, member.getClassLoader());
        } catch (ClassNotFoundException e) {
          throw new AssertionError("A loaded class was not found", e);
        }
      }
    }
  }
}
