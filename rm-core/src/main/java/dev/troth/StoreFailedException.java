package dev.troth;

/**
 * The store has stopped after an earlier failure, which is the cause. The call changed nothing.
 * Opening the store again recovers it.
 */
public final class StoreFailedException extends TrothException {
  private static final long serialVersionUID = 1L;

  /** Makes an exception with a cause. */
  public StoreFailedException(String message, Throwable cause) {
    super(message, cause);
  }
}
