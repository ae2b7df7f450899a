package dev.troth.internal.io;

import static java.util.Objects.requireNonNull;

import dev.troth.StoreClosedException;
import dev.troth.StoreFailedException;
import org.jspecify.annotations.Nullable;

/**
 * Remembers the first failure of an engine. From then on the engine does nothing but close.
 *
 * <p>The failure may be that the heap or the stack is full, so recording it is one assignment, and
 * after an Error the rest is left to a later {@link #announce}.
 */
public final class Health {
  private static final System.Logger LOGGER = System.getLogger("dev.troth");

  private final String subject;
  private volatile @Nullable Throwable failure;
  private volatile boolean announced;
  private volatile Runnable listener = () -> {};

  Health(String subject) {
    this.subject = subject;
  }

  /** Sets what runs after the first failure, perhaps twice, and under any of the engine's locks. */
  public void onFailure(Runnable listener) {
    this.listener = listener;
  }

  /** Runs a step that must not stop halfway. If it throws, the engine has failed. */
  public void guard(Runnable step) {
    try {
      step.run();
    } catch (RuntimeException | Error e) {
      if (failure == null) {
        failure = e; // The next call may find no room on the stack.
      }
      fail(e);
      throw e;
    }
  }

  /** Fails the engine because a step is found to have been left halfway, and throws. */
  public void refuseUnfinished(String step) {
    fail(new IllegalStateException(step + " was cut short"));
    check();
  }

  public void fail(Throwable cause) {
    if (failure == null) {
      failure = cause;
    }
    if (!(cause instanceof Error)) {
      announce();
    }
  }

  /** Tells the listener and the log of a failure, unless there is none or that was done. */
  public void announce() {
    if (failure == null || announced) {
      return;
    }
    try {
      listener.run();
      // A class of the logger that fails to initialize is lost to the whole program.
      Heap.requireRoom();
      announced = true;
      LOGGER.log(System.Logger.Level.ERROR, subject + " has failed", failure);
    } catch (Error e) {
      announced = false;
    }
  }

  public boolean hasFailed() {
    return failure != null;
  }

  /** For an engine that has failed. */
  public Throwable cause() {
    return requireNonNull(failure);
  }

  /** Throws if the engine has failed. */
  public void check() {
    Throwable cause = failure;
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
