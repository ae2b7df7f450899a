package dev.troth;

/**
 * The call is not allowed now, as on a finished transaction or a read-only store. It changed
 * nothing.
 */
public final class InvalidStateException extends TrothException {
  private static final long serialVersionUID = 1L;

  /** Makes an exception with no cause. */
  public InvalidStateException(String message) {
    super(message, null);
  }

  /** Makes an exception with a cause. */
  public InvalidStateException(String message, Throwable cause) {
    super(message, cause);
  }
}
