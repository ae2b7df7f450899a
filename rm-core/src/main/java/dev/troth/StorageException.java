package dev.troth;

/** The file system refused an operation. */
public final class StorageException extends TrothException {
  private static final long serialVersionUID = 1L;

  /** Makes an exception with a cause. */
  public StorageException(String message, Throwable cause) {
    super(message, cause);
  }
}
