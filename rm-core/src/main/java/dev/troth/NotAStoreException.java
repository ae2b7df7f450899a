package dev.troth;

/** The path holds something other than a store. */
public final class NotAStoreException extends TrothException {
  private static final long serialVersionUID = 1L;

  /** Makes an exception with no cause. */
  public NotAStoreException(String message) {
    super(message, null);
  }
}
