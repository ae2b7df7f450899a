package dev.troth;

/** A newer release of Troth wrote the store. */
public final class UnsupportedFormatException extends TrothException {
  private static final long serialVersionUID = 1L;

  /** Makes an exception with no cause. */
  public UnsupportedFormatException(String message) {
    super(message, null);
  }
}
