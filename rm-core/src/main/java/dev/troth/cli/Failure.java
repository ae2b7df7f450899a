package dev.troth.cli;

/** An error of the tool's own. */
final class Failure extends RuntimeException {
  private static final long serialVersionUID = 1L;

  final Exit exit;

  Failure(Exit exit, String message) {
    super(message);
    this.exit = exit;
  }
}
