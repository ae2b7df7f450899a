package dev.troth;

import java.util.OptionalLong;

/** Somebody else has the store open. */
public final class StoreInUseException extends TrothException {
  private static final long serialVersionUID = 1L;

  private final long pid;

  /** Makes an exception that names no process. */
  public StoreInUseException(String message) {
    this(message, 0);
  }

  /** Makes an exception that names a process, or with zero none. */
  public StoreInUseException(String message, long pid) {
    super(message, null);
    this.pid = pid;
  }

  /**
   * Returns the id of the process that last opened the store for writing, if that is known. It
   * still has the store if a read-only open was refused.
   */
  public OptionalLong pid() {
    return pid == 0 ? OptionalLong.empty() : OptionalLong.of(pid);
  }
}
