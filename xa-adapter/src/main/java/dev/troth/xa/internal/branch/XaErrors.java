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
    XAException error = of(code, message + ": " + describe(cause));
    error.initCause(cause);
    return error;
  }

  /** Says what went wrong. A driver's XAException often has only its code. */
  public static String describe(Throwable failure) {
    if (failure instanceof XAException xa) {
      return "XA error " + xa.errorCode + (xa.getMessage() == null ? "" : ", " + xa.getMessage());
    }
    return failure instanceof TrothException
        ? String.valueOf(failure.getMessage())
        : failure.toString();
  }

  /** Has no stack trace, which would be wrong, and would keep its classes from being unloaded. */
  static XAException exhausted() {
    XAException error =
        new XAException("The JVM ran out of heap or stack, and the branch's state is not known") {
          private static final long serialVersionUID = 1L;

          @Override
          public synchronized Throwable fillInStackTrace() {
            return this;
          }
        };
    error.errorCode = XAException.XAER_RMFAIL;
    return error;
  }

  static XAException outOfOrder(String call, BranchId id, String because) {
    return of(XAER_PROTO, "Cannot " + call + " " + id + ": " + because);
  }
}
