package dev.troth.xa.internal.narayana;

import java.lang.System.Logger.Level;
import org.jspecify.annotations.Nullable;

/** The coordinator's messages. Logging can fail, as with a full heap, and that stops no work. */
final class Log {
  private static final System.Logger LOGGER = System.getLogger("dev.troth.xa");

  private Log() {}

  static void warning(String message) {
    log(Level.WARNING, message, null);
  }

  static void warning(String message, Throwable cause) {
    log(Level.WARNING, message, cause);
  }

  static void error(String message) {
    log(Level.ERROR, message, null);
  }

  private static void log(Level level, String message, @Nullable Throwable cause) {
    try {
      // A logger that is first used while the heap is full can be left broken for good.
      if (!(cause instanceof VirtualMachineError)) {
        LOGGER.log(level, message, cause);
      }
    } catch (RuntimeException | Error e) {
      // There is nowhere else to say it.
    }
  }
}
