package dev.troth;

/**
 * The store failed while it recorded a commit, a prepare or an outcome. The record may or may not
 * be on disk, and takes effect whole or not at all; the reopened store shows which.
 */
public final class OutcomeUnknownException extends TrothException {
  private static final long serialVersionUID = 1L;

  /** Makes an exception with a cause. */
  public OutcomeUnknownException(String message, Throwable cause) {
    super(message, cause);
  }

  /**
   * Makes an exception with no cause and no stack trace. It can be made in advance, and thrown
   * whenever there is no memory for another.
   */
  public OutcomeUnknownException(String message) {
    super(message);
  }
}
