package dev.troth;

import org.jspecify.annotations.Nullable;

/** The root of all that Troth throws. */
public abstract class TrothException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** Makes an exception whose message says what was wrong. */
  protected TrothException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }

  /** Makes one with no stack trace and nothing suppressed, so that it can be thrown many times. */
  TrothException(String message) {
    super(message, null, false, false);
  }

  /** Returns whether running the same transaction again, on the same open store, can succeed. */
  public boolean isRetryable() {
    return false;
  }
}
