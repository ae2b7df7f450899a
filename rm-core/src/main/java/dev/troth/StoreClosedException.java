package dev.troth;

/** The store is closed. The call changed nothing. */
public final class StoreClosedException extends TrothException {
  private static final long serialVersionUID = 1L;

  /** Makes an exception with no cause. */
  public StoreClosedException(String message) {
    super(message, null);
  }
}
