package dev.troth;

/**
 * A file of the store does not hold what was written to it. The message names the file and the
 * place.
 */
public final class StoreDamagedException extends TrothException {
  private static final long serialVersionUID = 1L;

  /** Makes an exception with no cause. */
  public StoreDamagedException(String message) {
    super(message, null);
  }

  /** Makes an exception with a cause. */
  public StoreDamagedException(String message, Throwable cause) {
    super(message, cause);
  }
}
