package dev.troth.cli;

import dev.troth.TrothException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;

/** The exit codes, in order from zero. */
enum Exit {
  DONE("Done."),
  NO("The answer is no: a key is absent, stores differ, something was lost, or you declined."),
  USAGE("The arguments or the input are wrong, and no record was changed."),
  IN_USE("Another process has the store."),
  DAMAGED("The store, a backup or a log is damaged."),
  NO_STORE("There is no store at that path, or none that this release can open."),
  FAILED("Anything else failed, such as the disk or a link.");

  private final String meaning;

  Exit(String meaning) {
    this.meaning = meaning;
  }

  @SuppressWarnings("EnumOrdinal") // The order is the contract, and a test holds it.
  int code() {
    return ordinal();
  }

  static Map<String, String> meanings() {
    Map<String, String> meanings = new LinkedHashMap<>();
    Arrays.stream(values()).forEach(exit -> meanings.put(" " + exit.code(), exit.meaning));
    return meanings;
  }

  static Exit of(Throwable failure) {
    return failure instanceof Failure known
        ? known.exit
        : ofClass(failure.getClass().getSimpleName());
  }

  /** Goes by name, because an error from another JVM arrives as text. */
  static Exit ofClass(String name) {
    return switch (name) {
      case "InvalidArgumentException", "InvalidStateException" -> USAGE;
      case "StoreInUseException" -> IN_USE;
      case "StoreDamagedException" -> DAMAGED;
      case "StoreNotFoundException",
          "NotAStoreException",
          "UnsupportedFormatException",
          "NotRegisteredException" ->
          NO_STORE;
      default -> FAILED;
    };
  }

  /** Whoever read the output has seen enough, as {@code head} does, and needs no message. */
  static boolean isClosedPipe(Throwable failure) {
    Throwable cause = failure instanceof UncheckedIOException ? failure.getCause() : failure;
    return cause instanceof IOException && "Broken pipe".equals(cause.getMessage());
  }

  static String describe(Throwable failure) {
    if (failure instanceof UncheckedIOException wrapper) {
      return String.valueOf(wrapper.getCause());
    }
    return failure instanceof Failure || failure instanceof TrothException
        ? String.valueOf(failure.getMessage())
        : failure.toString();
  }
}
