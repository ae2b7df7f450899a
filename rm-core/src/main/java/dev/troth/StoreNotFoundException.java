package dev.troth;

/** There is no store at the path, and the options forbid creating one. */
public final class StoreNotFoundException extends TrothException {
  private static final long serialVersionUID = 1L;

  /** Makes an exception with no cause. */
  public StoreNotFoundException(String message) {
    super(message, null);
  }
}
