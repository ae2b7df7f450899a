package dev.troth.sync;

import dev.troth.TrothException;
import org.jspecify.annotations.Nullable;

/**
 * The link broke, the peer refused, or what it sent makes no sense. Both stores are sound, and keep
 * the batches that were committed. The link is closed, and another run over a new one does the
 * rest.
 */
public final class SyncException extends TrothException {
  private static final long serialVersionUID = 1L;

  /** Makes an exception with a cause, or with none. */
  public SyncException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
