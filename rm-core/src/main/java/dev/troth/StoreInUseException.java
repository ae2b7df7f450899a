package dev.troth;

/** Somebody else has the store open. */
public final class StoreInUseException extends TrothException {
  private static final long serialVersionUID = 1L;

  /** Makes an exception with no cause. */
  public StoreInUseException(String message) {
    super(message, null);
  }
}
