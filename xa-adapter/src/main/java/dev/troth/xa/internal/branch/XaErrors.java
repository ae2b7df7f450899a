package dev.troth.xa.internal.branch;

import static javax.transaction.xa.XAException.XAER_PROTO;

import dev.troth.TrothException;
import javax.transaction.xa.XAException;
import org.jspecify.annotations.Nullable;

/** Builds every XAException, so that each has a code, a message and its cause. */
public final class XaErrors {
  private XaErrors() {}

  public static XAException of(int code, String message) {
    XAException error = new XAException(message);
    error.errorCode = code;
    return error;
  }

  public static XAException of(int code, String message, @Nullable Throwable cause) {
    if (cause == null) {
      return of(code, message);
    }
    XAException error =
        of(code, message + ": " + (cause instanceof TrothException ? cause.getMessage() : cause));
    error.initCause(cause);
    return error;
  }

  static XAException outOfOrder(String call, BranchId id, String because) {
    return of(XAER_PROTO, "Cannot " + call + " " + id + ": " + because);
  }
}
