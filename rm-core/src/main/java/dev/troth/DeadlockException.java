package dev.troth;

/** The transaction was rolled back to break a deadlock. If it was a child, its parent goes on. */
public final class DeadlockException extends TrothException {
  private static final long serialVersionUID = 1L;

  /** Makes an exception with no cause. */
  public DeadlockException(String message) {
    super(message, null);
  }

  @Override
  public boolean isRetryable() {
    return true;
  }
}
