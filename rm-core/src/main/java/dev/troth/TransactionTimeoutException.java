package dev.troth;

/** The transaction was rolled back because its time ran out. */
public final class TransactionTimeoutException extends TrothException {
  private static final long serialVersionUID = 1L;

  /** Makes an exception with no cause. */
  public TransactionTimeoutException(String message) {
    super(message, null);
  }

  @Override
  public boolean isRetryable() {
    return true;
  }
}
