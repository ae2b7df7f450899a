package dev.troth;

/**
 * The thread was interrupted while it waited. The call changed nothing, its transaction is still
 * usable, and the thread's interrupt flag is still set.
 */
public final class WaitInterruptedException extends TrothException {
  private static final long serialVersionUID = 1L;

  /** Makes an exception with no cause. */
  public WaitInterruptedException(String message) {
    super(message, null);
  }
}
