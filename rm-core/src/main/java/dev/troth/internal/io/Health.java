package dev.troth.internal.io;

import dev.troth.StoreClosedException;
import dev.troth.StoreFailedException;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** Remembers the first failure of an engine. From then on the engine does nothing but close. */
public final class Health {
  private static final System.Logger LOGGER = System.getLogger("dev.troth");

  private final String subject;
  private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
  private volatile Runnable listener = () -> {};

  Health(String subject) {
    this.subject = subject;
  }

  /** Sets what runs after the first failure. It may run under any of the engine's locks. */
  public void onFailure(Runnable listener) {
    this.listener = listener;
  }

  public void fail(Throwable cause) {
    if (failure.compareAndSet(null, cause)) {
      listener.run();
      LOGGER.log(System.Logger.Level.ERROR, subject + " has failed", cause);
    }
  }

  public boolean hasFailed() {
    return failure.get() != null;
  }

  /** Throws if the engine has failed. */
  public void check() {
    Throwable cause = failure.get();
    if (cause != null) {
      throw new StoreFailedException(
          subject + " has stopped after a failure. Remove the cause and open it again: " + cause,
          cause);
    }
  }

  /** Returns the error for a call that comes after the store was closed. */
  public StoreClosedException closed() {
    return new StoreClosedException(subject + " is closed; open it again to use it");
  }
}
