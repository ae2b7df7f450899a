package dev.troth;

/** An argument is null, past a limit, or otherwise unusable. The call changed nothing. */
public final class InvalidArgumentException extends TrothException {
  private static final long serialVersionUID = 1L;

  /** Makes an exception with no cause. */
  public InvalidArgumentException(String message) {
    super(message, null);
  }

  /** Makes an exception with a cause. */
  public InvalidArgumentException(String message, Throwable cause) {
    super(message, cause);
  }
}
