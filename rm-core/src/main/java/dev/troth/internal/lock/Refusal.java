package dev.troth.internal.lock;

/**
 * Why a lock was not granted.
 *
 * @param blocker who was in the way, in words
 */
public record Refusal(Reason reason, String blocker) {

  /** What ended the request. */
  public enum Reason {
    /** The owner was chosen to break a deadlock, and must now be released. */
    DEADLOCK,
    TIMEOUT,
    INTERRUPT,
    /** The owner was sealed or released, or the lock manager has stopped. */
    CANCELLED
  }

  static final Refusal CANCELLED = new Refusal(Reason.CANCELLED, "nobody");
}
