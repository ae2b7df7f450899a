package dev.troth.cli.dump;

/** A dump that cannot be loaded. The message begins with the line. */
public final class BadDumpException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  BadDumpException(long line, String cause) {
    super("line " + line + ": " + cause);
  }
}
