package dev.troth.internal.io;

import dev.troth.StoreDamagedException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Work that can be done without. */
public final class Tidying {
  private Tidying() {}

  /** Runs a step that reads before it changes anything. Returns null if it met damage. */
  public static <T> @Nullable T unlessDamaged(Supplier<@Nullable T> step) {
    try {
      return step.get();
    } catch (StoreDamagedException e) {
      System.getLogger("dev.troth").log(System.Logger.Level.WARNING, e.getMessage());
      return null;
    }
  }
}
