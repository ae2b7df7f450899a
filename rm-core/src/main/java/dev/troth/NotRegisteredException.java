package dev.troth;

/**
 * An {@link Operation} or a kind of table is needed and the store was not given it. The open or the
 * call changed nothing.
 */
public final class NotRegisteredException extends TrothException {
  private static final long serialVersionUID = 1L;

  /** Makes an exception with no cause. */
  public NotRegisteredException(String message) {
    super(message, null);
  }
}
