package dev.troth;

/** A call gave up waiting for a lock. It changed nothing, and its transaction is still usable. */
public final class LockTimeoutException extends TrothException {
  private static final long serialVersionUID = 1L;

  /** Makes an exception with no cause. */
  public LockTimeoutException(String message) {
    super(message, null);
  }

  @Override
  public boolean isRetryable() {
    return true;
  }
}
